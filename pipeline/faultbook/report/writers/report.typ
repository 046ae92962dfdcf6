// Lays out the document that pdf.py passes as JSON. Its strings are shown, never evaluated.
#let doc = json("document.json")

#let (ink, grey, faint, wash) = ("#1b1f24", "#566069", "#d5d9de", "#f1f3f6").map(rgb)
#let (blue, orange, pale-orange, green) = ("#17548f", "#a84300", "#fbe7d8", "#00694e").map(rgb)
#let tones = (met: green, met_if: blue, missed: orange, marked: orange, shade0: grey, shade4: white)
#let fills = (
  missed: pale-orange,
  shade1: rgb("#e4edf7"),
  shade2: rgb("#bcd2e9"),
  shade3: rgb("#8db2d8"),
  shade4: blue,
)
#let (width, small-type, padding) = (doc.width * 1pt, doc.small * 1em, doc.padding * 1em)
#let (title, period, banner, words) = (doc.title, doc.period, doc.banner, doc.words)

#let rich(runs) = if type(runs) == str { runs } else {
  for run in runs {
    if type(run) == str { run }
    else if run.at(0) == "sub" { sub(run.at(1)) }
    else if run.at(0) == "break" { box() }
    // An exponent is the digit that matters most, and the font's superscripts are tiny.
    else { text(1.3em, baseline: 0.11em, top-edge: 0.5em, run.at(1)) }
  }
}
#let flag = block(width: 100%, fill: pale-orange, inset: 3.5pt, {
  align(center, text(7.5pt, weight: "bold", banner))
})

#set document(title: title + ": " + period, author: doc.author)
#set text(font: "DejaVu Sans", size: 8.6pt, fill: ink, lang: doc.language, ligatures: false)
#set sub(typographic: false, size: 0.75em)
#set par(leading: 0.55em, spacing: 1.1em, linebreaks: "simple")
#set list(indent: 0em, spacing: 0.7em)
#set enum(indent: 0em, spacing: 0.7em)
#set page(paper: "a4", margin: (x: (210mm - width) / 2, top: 18mm, bottom: 16mm))
#show regex("1/[hч]"): box  // a unit is not broken at its stroke
#show heading: set block(sticky: true)
#show heading.where(level: 1): set text(13pt, blue)
#show heading.where(level: 1): set block(above: 22pt, below: 10pt)
#show heading.where(level: 2): set text(10pt, blue)
#show heading.where(level: 2): set block(above: 16pt, below: 8pt)
#show heading.where(level: 3): set text(9pt)
#show heading.where(level: 3): set block(above: 13pt, below: 7pt)

#let small(body) = text(0.84em, grey, body)

#let cell(shown, gap) = if type(shown) == str { shown } else {
  let (main, detail, verdict, note, tone, anchor) = shown
  let main = rich(main)
  let colour = tones.at(tone, default: ink)
  let weight = if tone in ("missed", "marked") { 700 } else { 400 }
  let body = {
    if anchor != "" { link(label(anchor), text(blue, main)) }
    else if tone != "" and verdict == "" { text(colour, weight: weight, main) }
    else { main }
    if detail != "" { text(small-type, grey, gap + rich(detail)) }
    if verdict != "" { text(small-type, colour, weight: weight, gap + verdict) }
    if note != "" { text(small-type, grey, gap + rich(note)) }
  }
  if tone in fills { table.cell(fill: fills.at(tone), body) } else { body }
}

// A long table has its note above it, where a reader will still find it.
#let data-table(it) = block(above: 1.4em, below: 1.3em, breakable: not it.whole, {
  let long = it.rows.len() > 30
  let gap = if it.dense { " " } else { linebreak() }
  block(sticky: true, below: 0.6em, text(0.92em, strong(rich(it.title))))
  if long and it.note != "" { block(sticky: true, below: 0.65em, small(rich(it.note))) }
  {
    set text(it.size * 1pt)
    set par(leading: 0.42em)
    set table.cell(breakable: false)
    let y = if it.dense { 0.33em } else { 0.42em }
    table(
      columns: it.widths.map(width => width * 1fr),
      inset: it.insets.map(left => (left: left * 1em, right: padding, y: y)),
      align: it.numeric.map(numeric => if numeric { right } else { left }),
      stroke: none,
      table.header(
        ..it.heads.map(head => table.cell(
          fill: wash,
          align(bottom, text(small-type, weight: "bold", rich(head))),
        )),
        table.hline(stroke: 0.6pt + ink),
      ),
      ..it.rows.map(row => (..row.map(c => cell(c, gap)), table.hline(stroke: 0.4pt + faint))).join(),
    )
  }
  if not long and it.note != "" { block(above: 0.65em, small(rich(it.note))) }
})

#let drawing(figure) = image(bytes(figure.svg), format: "svg", width: 100%, alt: figure.alt)
#let halves(..cells) = block(breakable: false, above: 1.1em, below: 1.1em, {
  grid(columns: (240pt, 1fr, 240pt), cells.at(0), [], cells.at(1, default: []))
})

#let figures(it) = for pair in it.figures.chunks(2) {
  halves(..pair.map(figure => {
    drawing(figure)
    block(above: 0.3em, inset: (x: 4pt), small(rich(figure.caption)))
  }))
}

#let sentence(it) = {
  if it.lead != "" { text(tones.at(it.tone, default: ink), strong(rich(it.lead))) + " " }
  if it.style == "small" and it.lead != "" { text(0.84em, rich(it.text)) } else [#rich(it.text)]
}

#let paragraph(it) = if it.style == "alert" {
  block(width: 100%, fill: pale-orange, stroke: (left: 2.5pt + orange), inset: 0.7em, par(sentence(it)))
} else {
  block(sticky: it.text == "", par(if it.style == "small" { small(sentence(it)) } else { sentence(it) }))
}

#let bullets(it) = if it.items != () {
  let items = it.items.map(sentence)
  let marks = it.items.all(item => item.tone != "")
  block(above: 0.75em, {
    if it.numbered { enum(..items) }
    else if marks { list(marker: none, body-indent: 0em, ..items.map(par.with(hanging-indent: 1em))) }
    else { list(..items) }
  })
  if it.rest != "" { block(above: 0.7em, par(text(orange, it.rest))) }
}

#let answer(it) = {
  let alert = it.answer.style == "alert"
  block(
    width: 100%,
    spacing: 0em,
    inset: (y: 0.8em),
    outset: (x: if alert { 5pt } else { 0pt }),
    fill: if alert { pale-orange },
    stroke: (bottom: if not alert { 0.4pt + faint }),
    grid(
      columns: (9.4em, 1fr),
      column-gutter: 9pt,
      {
        show heading: it => text(blue, weight: "bold", it.body)
        show heading: set text(it.size * 1pt)
        heading(level: 1, outlined: false, rich(it.question))
      },
      {
        if it.answer.lead != "" or it.answer.text != "" { par(sentence(it.answer)) }
        bullets(it.reasons)
      },
    ),
  )
}

#let signatures(it) = block(breakable: false, above: 3.4em, grid(
  columns: (1fr,) * calc.clamp(it.lines.len(), 2, 4),
  column-gutter: 2em,
  row-gutter: 2.6em,
  ..it.lines.map(line => block(width: 100%, stroke: (top: 0.5pt + ink), inset: (top: 0.5em), {
    par(rich(line) + linebreak() + small(words.signature))
  })),
))

#let layouts = (
  heading: it => heading(level: it.level, rich(it.text)),
  paragraph: paragraph,
  bullets: bullets,
  answer: answer,
  formulas: it => block(width: 100%, fill: wash, inset: 0.7em, breakable: false, {
    par(leading: 0.8em, it.lines.map(line => [#rich(line)]).join(linebreak()))
  }),
  signatures: signatures,
  figures: figures,
  table: data-table,
)
#let is-a(it, ..kinds) = it != none and it.kind in kinds.pos()
#let side-by-side(one, next) = {
  is-a(one, "paragraph") and is-a(next, "figures") and next.figures.len() == 1
}

// Text stays with the table, figures or formulas that follow it, and stands beside a lone figure.
#let blocks(section) = for (before, it, after) in (none, ..section.blocks, none).windows(3) {
  if side-by-side(it, after) {
    let (figure,) = after.figures
    halves(paragraph(it) + block(small(rich(figure.caption))), drawing(figure))
  } else if is-a(it, "paragraph") and is-a(after, "formulas", "figures", "table") {
    block(sticky: true, paragraph(it))
  } else if not side-by-side(before, it) { layouts.at(it.kind)(it) }
}

#let front = {
  // A page's header is not read aloud, so on the first page the banner is part of the text.
  if banner != "" { place(top, dy: -27pt, flag) }
  block(width: 100%, stroke: (bottom: 1.2pt + blue), inset: (bottom: 0.8em), below: 0.3em, {
    set par(spacing: 0.85em)
    show std.title: set text(16pt)
    show std.title: set block(spacing: 8pt)
    if doc.organisation != "" { par(text(1.1em, grey, rich(doc.organisation))) }
    std.title(title)
    par(text(grey, doc.subtitle))
  })
}

#for (number, part) in doc.parts.enumerate() {
  let running = if part.sections.len() == 1 and number > 0 { rich(part.sections.first().running) }
  set text(part.size * 1pt)
  page(
    header: if banner != "" { context if here().page() > 1 { flag } },
    footer: text(6.8pt, grey, grid(
      columns: (auto, 1fr, auto),
      column-gutter: 2em,
      title + ". " + period,
      running,
      context counter(page).display("1 / 1", both: true),
    )),
    {
      if number == 0 { front }
      if number == 0 and doc.annex {
        block(above: 1.2em, small(words.on_paper + " " + doc.colophon))
        outline(title: words.contents, depth: 1)
      }
      for section in part.sections {
        if number > 0 or doc.annex [#heading(rich(section.title))#label(section.anchor)]
        blocks(section)
      }
      context [#metadata((here().page(), here().position().y / page.height))<part-end>]
    },
  )
}
