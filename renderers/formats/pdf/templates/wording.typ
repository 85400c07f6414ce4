// A provision: a word on what became of it, then its paragraphs and tables, barred in the margin where they changed.

#import "marks.typ": *

#let places(lang) = counter("places-" + lang)
#let longest-unbroken-row = 400

#let barred(body, on, ..settings) = block(
  width: 100%, stroke: if on { (left: bar) }, outset: (left: bar-gap, y: 0.42em), ..settings, body,
)

#let verdict(it) = {
  set text(size: 0.74em, fill: if it.other_end == none { quiet } else { colours.moved })
  if it.verdict != "" {
    if it.citation != "" { strong(if it.change == "departed" { strike(it.citation) } else { it.citation }) + h(0.6em) }
    emph(it.verdict)
    if it.other_end != none {
      link(label(it.other_end))[ (#if it.change == "departed" [→] else [←]~#page-of(it.other_end))]
    }
    h(0.8em)
  }
  for words in it.cautions {
    box(fill: caution-wash, stroke: 0.4pt + caution, outset: (y: 2pt), inset: (x: 3pt), text(fill: caution, words))
    [ ]
  }
}

// Its first column is empty: it reaches into the margin, and carries the bar of each changed row.
#let ruled(it, change) = {
  set text(size: 0.84em * it.scale)
  let row(it, header: false) = {
    let long = it.cells.any(((_, runs)) => runs.map(run => run.first().len()).sum(default: 0) > longest-unbroken-row)
    (table.cell(stroke: (left: if it.barred { bar }, y: none), inset: 0pt, breakable: long)[],)
    for (op, runs) in it.cells {
      let body = [#marked(runs, change)]
      let fill = washes.at(op, default: if header { wash })
      (table.cell(fill: fill, breakable: long, if header { strong(body) } else { body }),)
    }
  }
  pad(left: -bar-gap, top: 2pt, bottom: 4pt, table(
    columns: (it.left * 1pt + bar-gap, ..it.widths.map(width => width * 1pt)),
    stroke: 0.5pt + rule, inset: (x: 4pt, y: 4.5pt),
    table.header(..row(it.rows.first(), header: true)),
    ..it.rows.slice(1).map(row).flatten(),
  ))
}

// A label that is wider than the hanging indent pushes the first line along.
#let opening(label, body, hang) = par(hanging-indent: hang, {
  if label != none {
    context {
      label
      h(calc.max(hang - measure(label).width, 0.55em.to-absolute()))
    }
  }
  body
})

#let wording(it) = {
  let (indent, hang) = (it.indent * 1pt, it.hang * 1pt)
  let anchors = {
    if it.anchor != none [#metadata(none)#label(it.anchor)]
    bookmark(it.bookmark)
    if it.placed_in != none { places(it.placed_in).step() }
  }
  let lead = if it.change == "departed" { 0pt } else { it.lead * 1pt }
  if it.verdict != "" or it.cautions != () {
    let body = anchors + verdict(it)
    let inset = (left: indent, top: lead + 0.25em)
    barred(body, it.change == "departed", inset: inset, below: 0.55em, sticky: it.blocks != ())
    (anchors, lead) = (none, 0pt)
  }
  for (index, part) in it.blocks.enumerate() {
    if "rows" in part {
      ruled(part, it.change)
      continue
    }
    let weight = if part.heading { strong } else { body => body }
    let body = weight([#marked(part.runs, it.change)])
    let sticky = part.heading or part.runs == () or "rows" in it.blocks.at(index + 1, default: (:))
    if index == 0 {
      let label = if it.label != () { weight([#marked(it.label, it.change)]) }
      barred(anchors + opening(label, body, hang), part.barred, inset: (left: indent, top: lead), sticky: sticky)
    } else {
      barred(par(body), part.barred, inset: (left: indent + hang), sticky: sticky)
    }
  }
}
