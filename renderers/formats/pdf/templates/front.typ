// Paragraphs, headings and tables that are no part of a rule's text.

#import "marks.typ": *

#let note(body, fill, stroke) = block(
  width: 100%, fill: fill, stroke: (left: stroke), inset: (x: 8pt, y: 6pt), above: 6pt, below: 6pt,
  text(size: 0.87em, body),
)

#let roles = (
  kicker: body => block(below: 7pt, text(size: 0.72em, weight: "bold", tracking: 0.09em, fill: quiet, upper(body))),
  title: body => block(above: 9pt, below: 10pt, text(size: 1.85em, weight: "bold", fill: accent, par(leading: 0.45em, body))),
  subtitle: body => block(inset: (bottom: 7pt), text(size: 1.1em, fill: quiet, body)),
  heading: body => block(
    width: 100%, sticky: true, stroke: (bottom: 1pt + accent), inset: (top: 14pt, bottom: 5pt), below: 7pt,
    text(size: 1.15em, weight: "bold", fill: accent, body),
  ),
  subheading: body => block(sticky: true, inset: (top: 2pt), text(weight: "bold", fill: accent, body)),
  name: body => block(text(size: 1.3em, weight: "bold", body)),
  lead: body => block(sticky: true, inset: (top: 3pt), text(weight: "bold", body)),
  body: body => block(body),
  point: body => block(grid(columns: (14pt, 1fr), [–], body)),
  small: body => block(above: 6.5pt, below: 6.5pt, text(size: 0.82em, body)),
  notice: body => note(body, wash, 2pt + rgb("9aa3b2")),
  warning: body => note(body, caution-wash, 4pt + caution),
)

#let span((words, look, anchor)) = {
  let body = looks.at(look)(words)
  if anchor == none { body } else { link(label(anchor), text(fill: accent, body)) }
}

#let indexed(it) = {
  set text(size: 0.8em)
  let (_, _, anchor) = it.spans.first()
  let leader = box(width: 1fr, inset: (x: 2pt), repeat(gap: 1.5pt, text(fill: rule.darken(15%))[.]))
  let page = if anchor != none { leader + link(label(anchor), context locate(label(anchor)).page()) }
  block(spacing: 5pt, it.spans.map(span).join() + page)
}

#let prose(it) = roles.at(it.role)(bookmark(it.bookmark) + it.spans.map(span).join())

#let panel(it) = {
  let columns = it.shares.map(share => share * 1fr)
  let cells = it.rows.map(row => row.map(cell => [#cell.map(if it.kind == "index" { indexed } else { prose }).join()]))
  if it.kind == "cards" {
    grid(columns: columns, gutter: 8pt, inset: 9pt, stroke: 0.5pt + rule, ..cells.flatten())
  } else if it.kind == "index" {
    block(above: 6pt, grid(columns: columns, column-gutter: 14pt, ..cells.flatten()))
  } else if cells != () {
    table(
      columns: columns, stroke: 0.5pt + rule, fill: (_, y) => if y == 0 { wash },
      table.header(..cells.first().map(strong)), ..cells.slice(1).flatten(),
    )
  }
}
