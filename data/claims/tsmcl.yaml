# The format is described in book/guide/sixth-paper.md. `paper` is the reading under test.
- id: TS-1
  claim: Its error drops fast for 50 iterations, and is level after 100.
  test: three quarters of the drop from iteration 1 to 200 have come by 50, and the error is flat from 100.
  experiment: iterations
  parts:
    - what: drop by iteration 50, over the size of the whole change
      test: at least
      limit: 0.75
      of: (rmse(paper, 1) - rmse(paper, 50)) / abs(rmse(paper, 1) - rmse(paper, 200))
    - what: RMS error over that at iteration 100
      test: flat
      of: rmse(paper, x)
      from: 100

- id: TS-2
  claim: Its error settles at about 5 m.
  test: the RMS error from iteration 100 to 200 is at most 6.25 m.
  experiment: settled
  parts:
    - {what: RMS error in metres, test: at most, limit: 6.25, of: rmse(paper) * radio_range(paper)}

- id: TS-3
  claim: About 8 samples, a fifth of the set, suffice. MCL needs far more.
  test: its error is flat from 8 samples to 40, and MCL's is not.
  experiment: samples
  parts:
    - what: RMS error over that with 8 samples
      test: flat
      of: rmse(paper, x)
      from: 8
    - what: the same for MCL, which must not be flat
      test: not flat
      of: rmse('mcl:hops=1', x)
      from: 8

- id: TS-4
  claim: It takes at least 30% less time than MCL.
  test: size, on counted draws and on likelihood evaluations, at every number of iterations; so ratios of 0.76 or less.
  experiment: cost
  parts:
    - what: draws over MCL's
      test: size
      gain: 0.3
      each: all
      of: draws(paper, x)
      than: draws('mcl:hops=1', x)
    - what: likelihood evaluations over MCL's
      test: size
      gain: 0.3
      each: all
      of: evaluations(paper, x)
      than: draws('mcl:hops=1', x) # MCL tests each draw once

- id: TS-5
  claim: Both it and MCL get worse as the anchors' range grows.
  test: the RMS error of each, in metres, rises from a range of 250 m to 2000 m.
  experiment: range
  parts:
    - what: its RMS error at 2000 m over that at 250 m
      test: rises
      of: x * rmse(paper, x)
      from: 250
      to: 2000
    - what: the same for MCL
      test: rises
      of: x * rmse('mcl:hops=1', x)
      from: 250
      to: 2000

- id: TS-6
  claim: It has at least 10% less error than MCL at every range.
  test: size, at each range; so a ratio of 0.92 or less.
  experiment: range
  parts:
    - what: RMS error over MCL's
      test: size
      gain: 0.1
      each: all
      of: rmse(paper, x)
      than: rmse('mcl:hops=1', x)
