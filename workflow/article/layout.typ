// The page, and figures and tables that say where they come from.
#import "results.typ": data

#let grey = luma(85)

#let article(title: none, authors: (), body) = {
  set document(title: title, author: authors, date: none)
  set page(paper: "a4", margin: (x: 21mm, top: 20mm, bottom: 22mm), numbering: "1")
  set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb")
  set par(justify: true, leading: 0.62em, spacing: 1.05em)
  set heading(numbering: "1.1")
  show heading: set text(size: 12pt)
  show heading.where(level: 2): set text(size: 10.5pt)
  show heading: set block(above: 1.5em, below: 0.85em)
  show raw: set text(size: 1.02em)
  show link: set text(fill: rgb("#0060a0"))
  show math.equation.where(block: false): box
  set figure(gap: 0.75em)
  show figure: set block(spacing: 1.3em)
  show figure.where(kind: table): set figure.caption(position: top)
  // So that our first table, which repeats the paper's, has its name.
  show figure.where(kind: table): set figure(numbering: "I")
  show figure.where(kind: image): set figure(supplement: "Fig.")
  show figure.caption: caption => block(width: 100%, sticky: true, {
    set align(left)
    set text(size: 9pt)
    set par(justify: false, leading: 0.5em)
    strong[#caption.supplement #context caption.counter.display(caption.numbering).]
    [ ] + caption.body
  })
  set table(stroke: none, inset: (x: 4pt, y: 3pt))
  show table: set text(size: 8.5pt)
  show table: set par(justify: false, leading: 0.45em)

  block(text(size: 17pt, weight: "bold", par(justify: false, title)))
  block(above: 1.3em, below: 1.5em, text(size: 11pt, par(authors.join(", "))))
  body
}

// An equation under the number that it has in the paper.
#let numbered(number, body) = math.equation(block: true, numbering: _ => "(" + str(number) + ")", body)

#let origin(name) = {
  let source = data.sources.at(name)
  text(size: 7.5pt, fill: grey)[Rule~#raw(source.rule), #box[#raw(source.file),] #box(raw("sha256:" + source.hash))]
}

// The paper's figures keep their numbers. Those that it lacks are `ours`, and count from R1.
#let plot(name, caption, ours: false, width: 100%) = figure(
  image(data.sources.at(name).file, width: width),
  caption: [#caption #origin(name)],
  ..if ours { (kind: "ours", supplement: "Fig.", numbering: n => "R" + str(n)) },
)

// Nothing floats, since a float may part a sentence.
#let side-by-side(..figures) = block(breakable: false, spacing: 1.3em, grid(
  columns: (1fr, 1fr), column-gutter: 6mm, align: top, ..figures,
))

// `head` and each of `rows` are arrays of cells.
#let tabulated(name, caption, head, rows, ..style) = figure(
  table(
    columns: head.len(),
    align: (x, y) => if x == 0 { left } else { right },
    ..style,
    table.hline(stroke: 0.7pt),
    table.header(..head),
    table.hline(stroke: 0.4pt),
    ..rows.flatten(),
    table.hline(stroke: 0.7pt),
  ),
  kind: table,
  caption: [#caption #origin(name)],
)

// A table with a row for each A may be so long that it must cross pages.
#let long-sweep = data.config.sweep.A.len() > 12
#let breakable(body) = {
  show figure: set block(breakable: true)
  body
}
