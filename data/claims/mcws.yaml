# The format is described in book/guide/sixth-paper.md. `paper` is the reading under test.
- id: MCWS-1
  claim: MCWS has 1% to 10% less error than the other three methods across anchor densities.
  test: size, against each, at each density below 4; so a ratio of 0.992 or less.
  experiment: anchor-density
  parts:
    - what: error over MCL's
      test: size
      gain: 0.01
      each: [0.5, 1, 1.5, 2, 3]
      of: error(paper, x)
      than: error('mcl', x)
    - what: error over MCB's
      test: size
      gain: 0.01
      each: [0.5, 1, 1.5, 2, 3]
      of: error(paper, x)
      than: error('mcb', x)
    - what: error over the weighted centroid's
      test: size
      gain: 0.01
      each: [0.5, 1, 1.5, 2, 3]
      of: error(paper, x)
      than: error('weighted-centroid', x)

- id: MCWS-2
  claim: Anchor density hardly matters to it.
  test: each density up to 4 gives an error within 10% of that at 0.5.
  experiment: anchor-density
  parts:
    - what: error over that at density 0.5
      test: flat
      of: error(paper, x)
      from: 0.5

- id: MCWS-3
  claim: The other methods improve with anchor density, and MCB has less error than MCL.
  test: each one's error falls from density 0.5 to 4, and MCB's is lower than MCL's at each density.
  experiment: anchor-density
  parts:
    - what: MCB's error over MCL's
      test: lower
      each: all
      of: error('mcb', x)
      than: error('mcl', x)
    - {what: MCL's error at density 4 over that at 0.5, test: falls, of: "error('mcl', x)", from: 0.5, to: 4}
    - {what: the same for MCB, test: falls, of: "error('mcb', x)", from: 0.5, to: 4}
    - {what: the same for the weighted centroid, test: falls, of: "error('weighted-centroid', x)", from: 0.5, to: 4}

- id: MCWS-4
  claim: The weighted centroid depends on anchors most, and edges ahead of MCWS at density 4.
  test: from density 0.5 to 4 its error falls by a larger share than any other's, and at 4 it is lower than MCWS's.
  experiment: anchor-density
  parts:
    - what: the weighted centroid's error over MCWS's at density 4
      test: lower
      of: error('weighted-centroid', 4)
      than: error(paper, 4)
    - what: the share of its error that is left at density 4, over the least such share of the others
      test: lower
      of: error('weighted-centroid', 4) / error('weighted-centroid', 0.5)
      than: >-
        min(error(paper, 4) / error(paper, 0.5),
        min(error('mcl', 4) / error('mcl', 0.5), error('mcb', 4) / error('mcb', 0.5)))

- id: MCWS-5
  claim: Its error falls with the number of samples, and levels off past 350.
  test: the error falls from 50 samples to 350, and stays within 10% of that up to 500.
  experiment: samples
  parts:
    - {what: error with 350 samples over that with 50, test: falls, of: "error(paper, x)", from: 50, to: 350}
    - {what: error over that with 350 samples, test: flat, of: "error(paper, x)", from: 350}

- id: MCWS-6
  claim: It has 30% to 40% less error than MCL and MCB across top speeds.
  test: size, against each, at each speed from 1 to 10 m/s; so a ratio of 0.76 or less.
  experiment: speed
  parts:
    - {what: error over MCL's, test: size, gain: 0.3, each: all, of: "error(paper, x)", than: "error('mcl', x)"}
    - {what: error over MCB's, test: size, gain: 0.3, each: all, of: "error(paper, x)", than: "error('mcb', x)"}

- id: MCWS-7
  claim: With 200 samples, averaging the best ω = 8 gives the least error.
  test: no ω from 1 to 30 gives lower error than 8.
  experiment: references
  parts:
    - {what: error at the best other ω over that at 8, test: best at, of: "error(paper, x)", at: [8]}

- id: MCWS-8
  claim: The threshold and the best ω both grow with the fix's error e.
  test: from e = 10% to 30%, the λ that lets ω samples pass rises, and so does the ω with the least error.
  experiment: best-references
  parts:
    - what: best ω at e = 30% over that at 10%
      test: rises
      of: best_references(paper, x)
      from: 0.1
      to: 0.3
    - what: λ at e = 30% over that at 10%
      experiment: fix-error
      test: rises
      of: threshold(paper, x)
      from: 0.1
      to: 0.3

- id: MCWS-9
  claim: Its error grows with the fix's error e.
  test: the error rises from e = 10% to 30%.
  experiment: fix-error
  parts:
    - {what: error at e = 30% over that at 10%, test: rises, of: "error(paper, x)", from: 0.1, to: 0.3}

- id: MCWS-10
  claim: In the worked example the similarities are 1/17 and 1/68, and λ = 50 keeps only the first sample.
  test: exact, for readings of 5, 3 and 10, and samples at distances 5, 7, 9 (a) and 3, 11, 10 (c).
  parts:
    - {what: one over the similarity of a, test: exact, equals: 17, of: 1 / example_similarity('a')}
    - {what: one over the similarity of c, test: exact, equals: 68, of: 1 / example_similarity('c')}
    - {what: a is kept (1 for yes), test: exact, equals: 1, of: "example_kept('a', 50)"}
    - {what: c is kept (0 for no), test: exact, equals: 0, of: "example_kept('c', 50)"}
