// The results, from the data.json that the rule `typeset_article` lays beside this file.
// No measured number is typed anywhere in this folder.
#import "notation.typ": *

#let data = json("data.json")
#let config = data.config
#let truth = config.oscillator
#let as-in-paper = (truth.a, truth.b, truth.c) == (1, -2, 1)
#let simulation = config.simulation
#let sweep = config.sweep.A.sorted()
#let parameters = ("a", "b", "c", "A")
#let symbol-of = (a: $a$, b: $b$, c: $c$, A: $A$)
#let rows(name) = data.sources.at(name).rows
// The tables keep ten digits.
#let same(x, y) = calc.abs(x - y) <= 1e-9 * calc.abs(y)
#let amplitude(A) = {
  let decimals = range(7).find(d => sweep.all(A => same(calc.round(A, digits: d), A)))
  if decimals == none { setting(A) } else { fixed(A, decimals) }
}
#let at-A(rows, A) = rows.find(row => same(row.A, A))

// Table I, a row for each cell.
#let cells = rows("comparison")
#let estimated = cells.filter(cell => cell.estimate != none)
#let compared = cells.filter(cell => cell.inside != none)
#let inside = compared.filter(cell => cell.inside)
#let of(cells, name) = cells.filter(cell => cell.parameter == name)
#let outcome = {
  if compared == () { "not compared" }
  else if inside.len() == compared.len() { "replicated" }
  else if 2 * inside.len() >= compared.len() { "in part" }
  else { "not replicated" }
}

#let paired = compared.filter(cell => cell.estimate != none)
#let distance = rms(column(paired, "distance"))
// Whether a bar reaches a value. Its end belongs to it.
#let reaches(centre, bar, value) = calc.abs(centre - value) <= bar * (1 + 1e-9)
// What the true parameters score in place of our estimates.
#let truth-distance = rms(paired.map(cell => (cell.truth - cell.published) / cell.published_error))
#let beats-truth = paired != () and distance < truth-distance / 2
#let truth-inside = compared.filter(cell => reaches(cell.published, cell.published_error, cell.truth))

// The published bars on A, recomputed from their own rows.
#let printed-bars = rows("published_bars")
#let explained-by(formula) = printed-bars.filter(row => row.at(formula + "_fits")).len()
#let sigma-left-out = explained-by("without_sigma") == printed-bars.len() and explained-by("with_sigma") < printed-bars.len()

// The readings of the local autocorrelation function, by their names in the config.
#let readings = (stay_mean: "own mean", pooled_mean: "common mean", joined: "joined", xi: "bottom of the well")
#let reading = config.correlation.reading
#let quoted(name) = ["#readings.at(name)"]
#let claim-under(reading, name) = rows("claims_by_reading").find(row => row.reading == reading and row.claim == name)
#let context-of(reading) = rows("context").find(row => row.reading == reading)
#let depends-on-reading = rows("claims_by_reading").map(row => row.claim).dedup().filter(name => {
  readings.keys().map(reading => claim-under(reading, name).verdict).filter(v => v != "not measurable").dedup().len() > 1
})

#let variant(name) = rows("sensitivity").find(row => row.variant == name)
#let variant-fits(name) = rows("variants").filter(row => row.variant == name)

#let claim(name) = rows("claims").find(row => row.claim == name)
#let verdicts = {
  let words = (
    "holds": ("holds", "hold"),
    "holds in part": ("holds in part", "hold in part"),
    "fails": ("fails", "fail"),
    "not measurable": ("cannot be measured", "cannot be measured"),
  )
  listed(known(words.pairs().map(((verdict, forms)) => {
    let number = rows("claims").filter(row => row.verdict == verdict).len()
    if number > 0 { counted(number, ..forms) }
  })))
}

// The experiment on the bias. `probed` are the amplitudes of the sweep at which its eight arms
// all gave a result, and `example` is the one that the text follows through.
// In the tables, "form" is the anharmonicity.
#let causes = ("form", "selection", "centring")
#let arm-with(on) = causes.filter(cause => cause in on).join("+", default: "none")
#let subsets(items) = items.fold(((),), (sets, item) => sets + sets.map(set_ => set_ + (item,)))
#let arms = subsets(causes).map(arm-with)
#let all-three = arm-with(causes)
#let effect(arm, A) = at-A(rows("causes").filter(row => row.arm == arm), A)
#let bias-in(arm, A) = if effect(arm, A) != none { effect(arm, A).bias }
#let probed = sweep.filter(A => {
  arms.all(arm => effect(arm, A) != none)
})
#let over-sweep(arm) = known(probed.map(A => bias-in(arm, A)))
#let example = probed.sorted(key: A => calc.abs(A - config.figures.correlation_A)).at(0, default: none)
#let eq10-helps = probed.all(A => {
  bias-in("eq9", A) != none and calc.abs(bias-in("eq9", A)) > 2 * calc.abs(bias-in(all-three, A))
})
// What a cause adds to the bias at the example, if the causes `after` are already on.
#let step(cause, ..after) = {
  bias-in(arm-with(after.pos() + (cause,)), example) - bias-in(arm-with(after.pos()), example)
}
#let steps(cause) = subsets(causes.filter(other => other != cause)).map(on => step(cause, ..on))

// The likelihood's estimates, a row for each cell that has one.
#let likely = rows("both").map(row => parameters.map(name => (
  parameter: name,
  truth: (truth + (A: row.A)).at(name),
  estimate: row.at(name + "_hat_likelihood"),
  error: row.at(name + "_err_likelihood"),
))).flatten().filter(cell => cell.estimate != none and cell.error != none)
#let relative-errors(cells, key: "estimate") = {
  cells.filter(cell => cell.truth != 0).map(cell => cell.at(key) / cell.truth - 1)
}
#let covered(cells) = cells.filter(cell => reaches(cell.estimate, cell.error, cell.truth))
