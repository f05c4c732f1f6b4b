// The look of the PDF. It is a template of Pandoc's, which puts the title and the text in.

#set document(title: [$title$], date: none)
#set page(paper: "a4", margin: (x: 18mm, top: 17mm, bottom: 20mm), numbering: "1")
#set text(font: "Libertinus Serif", size: 10pt, lang: "en", region: "gb")
#set par(justify: true, leading: 0.55em, spacing: 0.85em)
#set list(indent: 0.5em)
#set enum(indent: 0.5em)
#show heading: set text(size: 12pt)
#show heading.where(level: 2): set text(size: 10.5pt, style: "italic")
#show heading: set block(above: 1.3em, below: 0.7em)
#show raw: set text(size: 8pt)
#show math.equation.where(block: false): box
#show regex("(ap|non)-(wb|ap)|Figs?\\. S?\\d"): box
// A link within the repository leads nowhere from a PDF.
#show link: it => if it.dest.starts-with("http") { text(fill: rgb("#005a8c"), it) } else { it.body }

#set table(
  inset: (x: 4pt, y: 2.4pt),
  stroke: (_, row) => (top: if row == 0 { 0.7pt }, bottom: none),
)
#set table.hline(stroke: 0.4pt)
#show table: set text(size: 8.5pt)
#show table: set par(justify: false, leading: 0.45em)
#show table: block.with(stroke: (bottom: 0.7pt), inset: (bottom: 1pt))

#let caption(body) = {
  set text(size: 8.5pt)
  set par(leading: 0.45em)
  block(sticky: true, body)
}
#let long = block.with(width: 100%, above: 1.1em, below: 1.1em)
#let whole = long.with(breakable: false)

// Pandoc leaves the widths of a table's columns to chance.
#let widths(columns, body) = {
  show table: it => if it.columns == columns { it } else {
    set text(size: 8pt)
    let rule = (_, row) => (top: if row == 0 { 0.7pt } else { 0.3pt + luma(200) })
    table(columns: columns, align: left, stroke: rule, inset: (x: 3pt, y: 3pt), ..it.children)
  }
  show figure: set block(breakable: true)
  body
}

// A figure, with its caption beside it.
#let plate(file, alt, body) = whole(grid(
  columns: (75%, 1fr),
  gutter: 3mm,
  align: horizon,
  image(file, alt: alt, width: 100%),
  {
    set par(justify: false)
    caption(body)
  },
))

#let summary(body) = pad(x: 10mm, y: 1mm, text(size: 9.5pt, body))

#align(center, par(justify: false, text(size: 16pt, weight: "bold", hyphenate: false)[$title$]))

$body$
