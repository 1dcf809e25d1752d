# The format is described in book/guide/sixth-paper.md. `paper` is the reading under test.
# `error_with_three` counts only the steps in which a node hears three anchors, for which the paper defines MCWS.
- id: MCWS-1
  main: true
  claim: MCWS has 1% to 10% less error than the other three methods across anchor densities.
  why: >-
    Where a node hears the three anchors that the method needs, it has
    {error_with_three(paper, 1.5) / error_with_three('mcl', 1.5):.0%} of MCL's error, but in the paper's network
    that is only {enough_share(paper, 1.5):.0%} of the steps. Over all steps, with our fallback for the rest, it has
    {error(paper, 1.5) / error('mcl', 1.5):.1f} times MCL's error.
  test: Where a node hears three anchors, its error is lower than each rival's at each density below 4.
  experiment: anchor-density
  scored_share: enough_share(paper, x)
  parts:
    - what: Its error, as a share of MCL's
      test: size
      gain: 0.01
      each: &below-four [0.5, 1, 1.5, 2, 3]
      of: error_with_three(paper, x)
      than: error_with_three('mcl', x)
    - what: Its error, as a share of MCB's
      test: size
      gain: 0.01
      each: *below-four
      of: error_with_three(paper, x)
      than: error_with_three('mcb', x)
    - what: Its error, as a share of the weighted centroid's
      test: size
      gain: 0.01
      each: *below-four
      of: error_with_three(paper, x)
      than: error_with_three('weighted-centroid', x)
  beside:
    - &all-nodes
      kind: our addition
      what: Counting every step, with our fallback for fewer than three anchors
      swap: {error_with_three: error, weighted-centroid: "weighted-centroid:long window"}
      scored_share: null
    - &windowed {kind: stand-in, what: The weighted centroid averages over three steps, experiment: stand-in-density}
    - {kind: equal floods, what: "MCL and MCB use only the anchors heard directly, as MCWS does", experiment: one-hop-density}
    - {kind: scenario, what: The stated 15% is the noise of each distance, experiment: noisier-density}

- id: MCWS-2
  claim: Anchor density hardly matters to it.
  claims_no_effect: true
  test: Where a node hears three anchors, each density up to 4 gives an error within 10% of that at 0.5.
  experiment: anchor-density
  parts:
    - {what: "Its error, as a share of that at density 0.5", test: flat, of: "error_with_three(paper, x)", from: 0.5}
  beside: [*all-nodes]

- id: MCWS-3
  claim: The other methods improve with anchor density, and MCB has less error than MCL.
  why: All three do improve, but MCB has a little more error than MCL at every density, and that comparison decides.
  test: Over all steps, each one's error falls from density 0.5 to 4, and MCB's is lower than MCL's at each density.
  experiment: anchor-density
  parts:
    - {what: "MCB's error, as a share of MCL's", test: lower, each: all, of: "error('mcb', x)", than: "error('mcl', x)"}
    - {what: "MCL's error at density 4, as a share of that at 0.5", test: falls, of: "error('mcl', x)", from: 0.5, to: 4}
    - {what: "MCB's error at density 4, as a share of that at 0.5", test: falls, of: "error('mcb', x)", from: 0.5, to: 4}
    - what: The weighted centroid's error at density 4, as a share of that at 0.5
      test: falls
      of: error('weighted-centroid:long window', x)
      from: 0.5
      to: 4

- id: MCWS-4
  claim: The weighted centroid depends on anchors most, and edges ahead of MCWS at density 4.
  test: >-
    Where a node hears three anchors, the centroid's error is lower than MCWS's at density 4, and it falls by a larger
    share than any other method's from density 0.5 to 4.
  experiment: anchor-density
  parts:
    - what: The weighted centroid's error at density 4, as a share of MCWS's
      test: lower
      of: error_with_three('weighted-centroid', 4)
      than: error_with_three(paper, 4)
    - what: The part of its error that is left at density 4, as a share of the least part left to another method
      test: lower
      of: error_with_three('weighted-centroid', 4) / error_with_three('weighted-centroid', 0.5)
      than: >-
        min(error_with_three(paper, 4) / error_with_three(paper, 0.5),
        min(error_with_three('mcl', 4) / error_with_three('mcl', 0.5),
        error_with_three('mcb', 4) / error_with_three('mcb', 0.5)))
  beside: [*all-nodes, *windowed]

- id: MCWS-5
  claim: Its error falls with the number of samples, and levels off past 350.
  test: Where a node hears three anchors, the error falls from 50 samples to 350, and stays within 10% of that up to 500.
  experiment: samples
  parts:
    - {what: "Its error with 350 samples, as a share of that with 50", test: falls, of: "error_with_three(paper, x)", from: 50, to: 350}
    - {what: "Its error with more samples, as a share of that with 350", test: flat, of: "error_with_three(paper, x)", from: 350}

- id: MCWS-6
  claim: It has 30% to 40% less error than MCL and MCB across top speeds.
  test: Where a node hears three anchors, its error is at most 0.76 of each rival's at each speed from 1 to 10 m/s.
  why: >-
    Where a node hears three anchors, it has {error_with_three(paper, 1) / error_with_three('mcl', 1):.2f} times MCL's
    error at 1 m/s and {error_with_three(paper, 10) / error_with_three('mcl', 10):.2f} times at 10 m/s. Over all steps it has
    {error(paper, 1) / error('mcl', 1):.1f} and {error(paper, 10) / error('mcl', 10):.1f} times.
  experiment: speed
  scored_share: enough_share(paper, x)
  parts:
    - {what: "Its error, as a share of MCL's", test: size, gain: 0.3, each: all, of: "error_with_three(paper, x)", than: "error_with_three('mcl', x)"}
    - {what: "Its error, as a share of MCB's", test: size, gain: 0.3, each: all, of: "error_with_three(paper, x)", than: "error_with_three('mcb', x)"}
  beside:
    - *all-nodes
    - {kind: equal floods, what: "MCL and MCB use only the anchors heard directly, as MCWS does", experiment: one-hop-speed}
    - {kind: scenario, what: The stated 15% is the noise of each distance, experiment: noisier-speed}
    - {kind: sweep, what: With top speeds from 10 to 20 m/s, experiment: fast}

- id: MCWS-7
  claim: With 200 samples, averaging the best ω = 8 gives the least error.
  test: Where a node hears three anchors, no ω from 1 to 30 gives lower error than 8.
  experiment: references
  parts:
    - {what: "Its error with the best other ω, as a share of that with 8", test: best at, of: "error_with_three(paper, x)", at: [8]}

- id: MCWS-8
  claim: The threshold and the best ω both grow with the fix's error e.
  why: >-
    The threshold does grow. But from ω = 2 to 60 the deployable version's error changes by only
    {references_effect(paper, 0.1):.1%} at e = 10%, so no ω is best there by a margin that matters. At e = 30% it changes by
    {references_effect(paper, 0.3):.1%}.
  test: From e = 10% to 30%, the ω with the least error rises, and so does the threshold λ that lets ω samples pass.
  experiment: best-references
  parts:
    - &best-rises
      what: The best ω at e = 30%, as a share of that at 10%
      test: rises
      of: best_references(paper, x)
      effect: references_effect(paper, x)
      from: 0.1
      to: 0.3
    - &threshold-rises
      what: The threshold at e = 30%, as a share of that at 10%
      experiment: threshold
      test: rises
      of: threshold(paper, x)
      from: 0.1
      to: 0.3
  beside:
    - kind: sweep
      what: >-
        ω goes on to 200, which is all the samples. The error then changes by {references_effect(paper, 0.1):.1%} at e = 10%
      experiment: all-references
      parts: [*best-rises, *threshold-rises]

- id: MCWS-9
  claim: Its error grows with the fix's error e.
  test: Where a node hears three anchors, the error rises from e = 10% to 30%.
  experiment: fix-error
  parts:
    - {what: "Its error at e = 30%, as a share of that at 10%", test: rises, of: "error_with_three(paper, x)", from: 0.1, to: 0.3}

- id: MCWS-10
  claim: In the worked example the similarities are 1/17 and 1/68, and λ = 50 keeps only the first sample.
  test: The method's code gives exactly that, for readings of 5, 3 and 10, and samples at distances 5, 7, 9 (a) and 3, 11, 10 (c).
  parts:
    - {what: The misfit of sample a, test: exact, equals: 17, of: 1 / example_similarity('a')}
    - {what: The misfit of sample c, test: exact, equals: 68, of: 1 / example_similarity('c')}
    - {what: Whether a is kept (1 for yes), test: exact, equals: 1, of: "example_kept('a', 50)"}
    - {what: Whether c is kept (0 for no), test: exact, equals: 0, of: "example_kept('c', 50)"}

- id: MCWS-11
  claim: It solves the problem that nodes with few anchors are localized badly, or not at all.
  why: >-
    At anchor density 0.5 a node hears the three anchors that the method needs in {enough_share(paper, 0.5):.1%} of the
    steps. Even with our fallback for the rest, it has {error(paper, 0.5) / error('mcl', 0.5):.1f} times MCL's error.
  test: Over all steps, its error is lower than each rival's at the two lowest densities, 0.5 and 1.
  experiment: anchor-density
  parts:
    - &few {what: "Its error, as a multiple of MCL's", test: lower, each: [0.5, 1], of: "error(paper, x)", than: "error('mcl', x)"}
    - &few-mcb {<<: *few, what: "Its error, as a multiple of MCB's", than: "error('mcb', x)"}
    - {<<: *few, what: "Its error, as a multiple of the weighted centroid's", than: "error('weighted-centroid:long window', x)"}
  beside:
    - kind: equal floods
      what: MCL and MCB use only the anchors heard directly, as MCWS does
      experiment: one-hop-density
      parts: [*few, *few-mcb]

- id: MCWS-12
  claim: Its cost in time and memory grows no faster than N times N!, for N samples (Section 2.5).
  why: >-
    That is true only as an upper bound, and one so loose that hardly any method could break it. Twice the samples take
    {draws(paper, 100) / draws(paper, 50):.1f} times the work.
  test: >-
    From 50 samples to 100, the samples scored grow at most 51-fold, which is less than the formula allows for one more sample.
    That count stands for time, and leaves out the sorting of the samples. We do not measure memory.
  experiment: samples
  parts:
    - &growth {what: "Its work with 100 samples, as a multiple of that with 50", test: at most, limit: 51, of: "draws(paper, 100) / draws(paper, 50)"}
  beside:
    - {kind: other reading, what: "The formula gives the true rate of growth, and not just a bound", parts: [{<<: *growth, test: at least}]}

- id: MCWS-13
  claim: MCWS, MCL and MCB all get slightly worse as the top speed grows.
  why: >-
    MCL and MCB do. MCWS does not use the past, so speed has no effect on it: at 10 m/s it has
    {error_with_three(paper, 10) / error_with_three(paper, 1):.2f} times its error at 1 m/s.
  test: Where a node hears three anchors, each one's error rises from a top speed of 1 m/s to one of 10 m/s.
  experiment: speed
  parts:
    - &slower {what: "MCWS's error at 10 m/s, as a multiple of that at 1", test: rises, of: "error_with_three(paper, x)", from: 1, to: 10}
    - {<<: *slower, what: "MCL's error at 10 m/s, as a multiple of that at 1", of: "error_with_three('mcl', x)"}
    - {<<: *slower, what: "MCB's error at 10 m/s, as a multiple of that at 1", of: "error_with_three('mcb', x)"}
  beside: [*all-nodes]

- id: MCWS-14
  claim: It computes no more than MCL and MCB, and sends less.
  test: At each anchor density it draws fewer samples for an estimate than each of them, and sends fewer bytes.
  experiment: anchor-density
  parts:
    - &work {what: "Its draws, as a multiple of MCL's", test: lower, each: all, of: "draws(paper, x)", than: "draws('mcl', x)"}
    - {<<: *work, what: "Its draws, as a multiple of MCB's", than: "draws('mcb', x)"}
    - &sent {what: "Its bytes, as a multiple of MCL's", test: lower, each: all, of: "bytes(paper, x)", than: "bytes('mcl', x)"}
    - {<<: *sent, what: "Its bytes, as a multiple of MCB's", than: "bytes('mcb', x)"}
  beside:
    - {kind: equal floods, what: "MCL and MCB use only the anchors heard directly, as MCWS does", experiment: one-hop-density}

- id: MCWS-15
  claim: The weighted centroid's error falls by about 11% as anchors are added.
  why: >-
    Where a node hears three anchors, it falls by {1 - error_with_three('weighted-centroid', 4) / error_with_three('weighted-centroid', 0.5):.0%}.
  test: >-
    The paper writes that the accuracy falls, which we take for a slip, since it has the centroid catch up with MCWS.
    Where a node hears three anchors, the error falls from density 0.5 to 4 by at least four fifths of the stated 11%.
  experiment: anchor-density
  parts:
    - what: Its error at density 4, as a share of that at 0.5
      test: size
      gain: 0.11
      of: error_with_three('weighted-centroid', 4)
      than: error_with_three('weighted-centroid', 0.5)
  beside:
    - *all-nodes
    - *windowed
    - kind: other reading
      what: The 11% is a share of the radio range, and not of the error
      parts:
        - what: The fall of its error, in radio ranges
          test: at least
          limit: 0.088
          of: error_with_three('weighted-centroid', 0.5) - error_with_three('weighted-centroid', 4)
