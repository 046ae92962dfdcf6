// Lays out the document that pdf.py passes as JSON. Its strings are shown, never evaluated.
#let doc = json(bytes(sys.inputs.document))

#let (ink, grey, faint, wash) = ("#1b1f24", "#566069", "#d5d9de", "#f1f3f6").map(rgb)
#let (blue, orange, pale-orange, green) = ("#17548f", "#a84300", "#fbe7d8", "#00694e").map(rgb)
#let body-size = 8.4pt
#let margin = (x: (210mm - doc.width * 1pt) / 2, top: 19mm, bottom: 17mm)

#let rich(runs) = if type(runs) == str { runs } else {
  for (place, run) in runs.enumerate() {
    if calc.even(place) { run } else if run == "" { box() } else { sub(run) }
  }
}

#set document(title: doc.title + ": " + doc.period, author: doc.author)
#set text(font: "DejaVu Sans", size: body-size, fill: ink, lang: doc.language, ligatures: false)
#set sub(typographic: false, size: 0.75em)
// An exponent is the digit that matters most, and the font's superscripts are tiny.
#show regex("⁻[⁰¹²³⁴⁵⁶⁷⁸⁹]+"): set text(1.3em, baseline: 0.11em, top-edge: 0.5em)
#set par(leading: 0.6em, spacing: 1.25em)
#set list(indent: 0.3em, spacing: 0.7em)
#set page(
  paper: "a4",
  margin: margin,
  header: if doc.banner != "" {
    block(width: 100%, fill: pale-orange, inset: 3.5pt, align(center, text(7.5pt, strong(doc.banner))))
  },
  footer: context {
    set text(6.8pt, grey)
    let begun = query(selector(<running>).before(here()))
    grid(
      columns: (auto, 1fr, auto),
      column-gutter: 2em,
      doc.title + ", " + doc.period,
      if begun != () { rich(begun.last().value) },
      counter(page).display("1 / 1", both: true),
    )
  },
)
#show heading: set block(sticky: true)
#show heading.where(level: 1): set text(14pt, blue)
#show heading.where(level: 1): set block(above: 24pt, below: 11pt)
#show heading.where(level: 2): set text(10.5pt, blue)
#show heading.where(level: 2): set block(above: 19pt, below: 9pt)
#show heading.where(level: 3): set text(9pt)
#show heading.where(level: 3): set block(above: 15pt, below: 8pt)

#let small(body) = text(0.84em, grey, body)

#let cell(shown) = if type(shown) == str { shown } else {
  let (main, detail, verdict, note, tone, anchor) = shown
  let main = rich(main)
  let size = doc.small * 1em
  let body = {
    if anchor != "" { link(label(anchor), text(blue, main)) }
    else if tone == "marked" { text(orange, weight: "bold", main) }
    else { main }
    if detail != "" { linebreak() + text(size, grey, detail) }
    if verdict != "" {
      let colour = if tone == "met" { green } else if tone == "missed" { orange } else { ink }
      linebreak() + text(size, colour, weight: if tone == "missed" { 700 } else { 400 }, verdict)
    }
    if note != "" { linebreak() + text(size, grey, rich(note)) }
  }
  if tone == "missed" { table.cell(fill: pale-orange, body) } else { body }
}

// A long table has its note above it, where a reader will still find it.
#let data-table(it) = block(above: 1.5em, below: 1.4em, breakable: not it.whole, {
  let long = it.rows.len() > 30
  block(sticky: true, below: 0.6em, text(0.92em, strong(rich(it.title))))
  if long and it.note != "" { block(sticky: true, below: 0.65em, small(rich(it.note))) }
  context {
    set text(it.size * 1pt * calc.min(1, text.size / body-size))
    set par(leading: 0.45em)
    set table.cell(breakable: false)
    table(
      columns: it.widths.map(width => width * 1fr),
      inset: it.insets.map(left => (left: left * 1em, right: doc.padding * 1em, y: 0.45em)),
      align: it.numeric.map(numeric => if numeric { right } else { left }),
      stroke: (_, y) => (bottom: if y == 0 { 0.6pt + ink } else { 0.4pt + faint }),
      table.header(..it.heads.map(head => table.cell(
        fill: wash,
        align(bottom, text(doc.small * 1em, weight: "bold", rich(head))),
      ))),
      ..it.rows.map(row => row.map(cell)).join(),
    )
  }
  if not long and it.note != "" { block(above: 0.65em, small(rich(it.note))) }
})

#let drawing(figure) = image(bytes(figure.svg), format: "svg", width: 100%, alt: figure.alt)
#let halves(..cells) = block(breakable: false, above: 1.2em, below: 1.2em, {
  grid(columns: (240pt, 1fr, 240pt), cells.at(0), [], cells.at(1, default: []))
})

#let figures(it) = for pair in it.figures.chunks(2) {
  halves(..pair.map(figure => {
    drawing(figure)
    block(above: 0.4em, inset: (x: 4pt), small(rich(figure.caption)))
  }))
}

#let paragraph(it) = {
  let body = if it.lead != "" { strong(rich(it.lead)) + " " } + [#rich(it.text)]
  if it.style == "alert" {
    block(width: 100%, fill: pale-orange, stroke: (left: 2.5pt + orange), inset: 0.7em, body)
  } else if it.style == "small" { block(small(body)) } else { block(sticky: it.text == "", body) }
}

#let signatures(it) = block(breakable: false, above: 3.6em, grid(
  columns: (1fr,) * calc.clamp(it.lines.len(), 2, 3),
  column-gutter: 2.5em,
  row-gutter: 3em,
  ..it.lines.map(line => block(width: 100%, stroke: (top: 0.5pt + ink), inset: (top: 0.5em), {
    rich(line) + linebreak() + small(doc.words.signature)
  })),
))

#let layouts = (
  heading: it => heading(level: it.level, rich(it.text)),
  paragraph: paragraph,
  bullets: it => block(above: 0.8em, list(..it.items.map(item => [#rich(item)]))),
  formulas: it => block(width: 100%, fill: wash, inset: 0.8em, breakable: false, {
    set par(leading: 0.85em)
    it.lines.map(line => [#rich(line)]).join(linebreak())
  }),
  signatures: signatures,
  figures: figures,
  table: data-table,
)
#let is-a(it, ..kinds) = it != none and it.kind in kinds.pos()
#let side-by-side(one, next) = {
  is-a(one, "paragraph") and is-a(next, "figures") and next.figures.len() == 1
}

// Text stays with the figures or formulas that follow it, and stands beside a lone figure.
#let blocks(section) = for (before, it, after) in (none, ..section.blocks, none).windows(3) {
  if side-by-side(it, after) {
    let (figure,) = after.figures
    halves(paragraph(it) + block(small(rich(figure.caption))), drawing(figure))
  } else if is-a(it, "paragraph", "bullets") and is-a(after, "figures", "formulas") {
    block(sticky: true, layouts.at(it.kind)(it))
  } else if not side-by-side(before, it) { layouts.at(it.kind)(it) }
}

#let (first, ..others) = doc.sections

#let first-page(size) = {
  set text(size)
  block(width: 100%, stroke: (bottom: 1.2pt + blue), inset: (bottom: 0.8em), below: 1.2em, {
    set par(spacing: 0.9em)
    if doc.organisation != "" { par(text(1.1em, grey, rich(doc.organisation))) }
    par(text(1.9em, strong(doc.title)))
    par(text(grey, doc.subtitle))
  })
  blocks(first)
}

// The largest type in which the answers fit one page. Past the smallest, they run on.
#context {
  let room = 297mm - margin.top - margin.bottom
  let sizes = range(-2, 7).map(step => body-size - step * 0.3pt)
  let fits(size) = measure(first-page(size), width: doc.width * 1pt).height <= room
  let size = sizes.find(fits)
  first-page(if size == none { sizes.last() } else { size })
}

#pagebreak()
#show outline.entry: set block(above: 0.9em)
#outline(title: doc.words.contents, depth: 1)
#block(above: 1.4em, small(doc.words.on_paper + " " + doc.colophon))

#for (place, section) in others.enumerate() {
  let after-station = place > 0 and others.at(place - 1).station
  if section.station or after-station { pagebreak(weak: true) }
  [#heading(rich(section.title))#label(section.anchor)#metadata(section.running)<running>]
  blocks(section)
}
