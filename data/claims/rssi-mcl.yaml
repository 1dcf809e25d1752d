# The format is described in book/guide/sixth-paper.md. `paper` is the reading under test.
# `mcb-neighbours` stands in for the paper's reference 9, and `sa-mcl` for its reference 10.
- id: RSSI-1
  claim: All three methods do badly below anchor density 0.03, and improve above it.
  test: each one's error falls from 0.02 to 0.03, and from 0.03 to 0.1.
  experiment: anchor-density
  parts:
    - {what: error at 0.03 over that at 0.02, test: falls, of: "error(paper, x)", from: 0.02, to: 0.03}
    - {what: error at 0.1 over that at 0.03, test: falls, of: "error(paper, x)", from: 0.03, to: 0.1}
    - {what: "MCB with neighbours, 0.03 over 0.02", test: falls, of: "error('mcb-neighbours', x)", from: 0.02, to: 0.03}
    - {what: "MCB with neighbours, 0.1 over 0.03", test: falls, of: "error('mcb-neighbours', x)", from: 0.03, to: 0.1}
    - {what: "SA_MCL, 0.03 over 0.02", test: falls, of: "error('sa-mcl', x)", from: 0.02, to: 0.03}
    - {what: "SA_MCL, 0.1 over 0.03", test: falls, of: "error('sa-mcl', x)", from: 0.03, to: 0.1}

- id: RSSI-2
  claim: RSSI-MCL has the least error of the three at every anchor density.
  test: lower than both, at each density from 0.01 to 0.1.
  experiment: anchor-density
  parts:
    - what: error over that of MCB with neighbours
      test: lower
      each: all
      of: error(paper, x)
      than: error('mcb-neighbours', x)
    - what: error over SA_MCL's
      test: lower
      each: all
      of: error(paper, x)
      than: error('sa-mcl', x)

- id: RSSI-3
  claim: Its error has levelled off by anchor density 0.05.
  test: each density up to 0.1 gives an error within 10% of that at 0.05.
  experiment: anchor-density
  parts:
    - what: error over that at density 0.05
      test: flat
      of: error(paper, x)
      from: 0.05
      to: 0.1

- id: RSSI-4
  claim: All three methods get worse with speed.
  test: each one's error rises from a top speed of 0.5 m/s to one of 20 m/s.
  experiment: speed
  parts:
    - {what: error at 20 m/s over that at 0.5, test: rises, of: "error(paper, x)", from: 0.5, to: 20}
    - {what: the same for MCB with neighbours, test: rises, of: "error('mcb-neighbours', x)", from: 0.5, to: 20}
    - {what: the same for SA_MCL, test: rises, of: "error('sa-mcl', x)", from: 0.5, to: 20}

- id: RSSI-5
  claim: RSSI-MCL has the least error of the three at every speed.
  test: lower than both, at each top speed from 0.5 to 20 m/s.
  experiment: speed
  parts:
    - what: error over that of MCB with neighbours
      test: lower
      each: all
      of: error(paper, x)
      than: error('mcb-neighbours', x)
    - what: error over SA_MCL's
      test: lower
      each: all
      of: error(paper, x)
      than: error('sa-mcl', x)

- id: RSSI-6
  claim: Across speeds, the comparator that interpolates does better than the one that uses neighbours.
  test: SA_MCL's error is lower than that of MCB with neighbours, at each top speed.
  experiment: speed
  parts:
    - what: SA_MCL's error over that of MCB with neighbours
      test: lower
      each: all
      of: error('sa-mcl', x)
      than: error('mcb-neighbours', x)
