// The page, and the bands across it. All wording comes from `data`, as strings, and none is evaluated.

#import "marks.typ": *
#import "front.typ": panel, prose
#import "wording.typ": places, wording

#let data = json(bytes(sys.inputs.publication))
// Every header and footer hashes what it captures of `data`, so the bulk of it is taken out.
#let bands = data.remove("bands")
#let wide = data.langs.len() > 1
#let across(cells) = grid(columns: (1fr,) * cells.len(), column-gutter: data.gutter * 1pt, ..cells)

#let header = context {
  [#metadata(none)<page-top>]
  if here().page() > 1 {
    set text(size: 8pt, fill: quiet)
    let head((title, detail)) = grid(columns: (1fr, auto), column-gutter: 12pt, align: bottom, title, detail)
    block(stroke: (bottom: 0.5pt + rule), inset: (bottom: 5pt), across(data.heads.map(head)))
  }
}

// The first and last provisions that begin on the page, or else the one that runs through it.
#let reach(lang) = {
  let top = query(<page-top>).at(here().page() - 1, default: none)
  let before = if top == none { 0 } else { places(lang).at(top.location()).first() }
  let last = places(lang).get().first() - 1
  if last >= 0 { (calc.min(before, last), last).dedup().map(index => data.places.at(lang).at(index)).join(" – ") }
}

#let footer = context {
  set text(size: 8pt, fill: quiet)
  let number = h(1fr) + counter(page).display("1 / 1", both: true)
  across(data.langs.map(lang => [#reach(lang)#if lang == data.langs.last() { number }]))
}

#set document(title: data.title)
#set page(
  paper: "us-letter", flipped: wide, margin: (x: data.margin * 1pt, top: 66pt, bottom: 58pt),
  header: header, footer: footer,
)
#set text(
  font: ("Libertinus Serif", "New Computer Modern", "DejaVu Sans Mono"), size: data.size * 1pt, fill: ink,
  lang: data.langs.first(), region: "CA", hyphenate: false, ligatures: false,
)
#set par(leading: 0.62em, spacing: 0.95em)
// Headings are there for the bookmarks alone.
#show heading: none

#let element(it) = {
  if it.type == "wording" { wording(it) } else if it.type == "panel" { panel(it) } else { prose(it) }
}

#for band in bands {
  let cells = band.cells.zip(data.langs).map(((cell, lang)) => {
    set text(lang: lang)
    [#cell.map(element).join()]
  })
  if not wide { cells.first() } else if band.cells.any(cell => cell != ()) { block(sticky: band.sticky, across(cells)) }
}
