network: few-anchors
suggestions:
  - title: Move farther
    question: >-
      The samples now move up to one and a half times as far as a node can. The motion model is therefore wrong.
      Does the error rise or fall, and what happens to the coverage?
    replace: "uniform_in_disc(len(node.samples), node.max_speed, rng)"
    with: "uniform_in_disc(len(node.samples), 1.5 * node.max_speed, rng)"
  - title: Use ten samples
    question: >-
      Each node now keeps 10 samples in place of 50. How much accuracy does that cost? Then try 200 samples, and see
      whether you gain as much as you lost.
    replace: "samples: Count = 50"
    with: "samples: Count = 10"
  - title: Forget the past
    question: >-
      The prediction now ignores the old samples, so a node uses only what it hears in this time step. How much is the
      past worth? Is it worth more when the maximum speed is 5 m a step?
    replace: "return node.samples + uniform_in_disc(len(node.samples), node.max_speed, rng)"
    with: "return self.start(node, rng)"
