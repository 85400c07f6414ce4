// Colours, and the marks of change. Each kind has a line of its own, so that none depends on colour.

#let ink = rgb("1b2230")
#let quiet = rgb("565f6e")
#let rule = rgb("c9ced8")
#let wash = rgb("f3f5f8")
#let accent = rgb("1d3557")
#let caution = rgb("7a4a00")
#let caution-wash = rgb("fff6e0")
#let colours = (delete: rgb("b3201b"), insert: rgb("0b4bc4"), moved: rgb("14692f"))
#let washes = (delete: rgb("fdeeed"), insert: rgb("ebf2ff"))
#let bar = 1.4pt + ink
#let bar-gap = 9pt

#let under(body, offset: 0.17em) = underline(offset: offset, stroke: 0.5pt, evade: false, body)
#let deleted(body) = text(fill: colours.delete, strike(stroke: 0.55pt, offset: -0.27em, extent: 0.07em, body))
#let inserted(body) = text(fill: colours.insert, under(body))
#let moved(body) = text(fill: colours.moved, under(under(body, offset: 0.29em), offset: 0.15em))

#let looks = (
  plain: body => body,
  strong: strong,
  quiet: body => text(fill: quiet, body),
  caution: body => text(fill: caution, strong(body)),
  deleted: deleted,
  inserted: inserted,
  moved: moved,
  barred: body => box(stroke: (left: bar), inset: (left: 5pt), outset: (y: 2pt), body),
)

// A change within kept wording is tinted as well, or a lone comma or space would be missed.
#let marked(runs, change) = {
  let after-deletion = false
  for (words, op) in runs {
    if op == "equal" {
      if change == "moved" { moved(words) } else { words }
    } else {
      if after-deletion { h(0.15em) }
      let body = if op == "delete" { deleted(words) } else { inserted(words) }
      if change in ("inserted", "deleted") { body } else { highlight(fill: washes.at(op), body) }
    }
    after-deletion = op == "delete"
  }
}

#let bookmark(entry) = if entry != none { heading(level: entry.at(0), entry.at(1)) }
#let page-of(anchor) = context [p.~#locate(label(anchor)).page()]
