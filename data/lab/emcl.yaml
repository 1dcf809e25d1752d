network: few-anchors
suggestions:
  - title: Predict no move
    question: >-
      The predicted move is now zero, so only the Gaussian noise moves the samples. If EMCL's prediction is useful, the
      error must rise. Does it? Try again with the motion “curved”, which is easier to predict.
    replace: "move = 2 * newest - 3 * middle + oldest"
    with: "move = np.zeros(2)"
  - title: Ignore the neighbours
    question: >-
      A node no longer uses its neighbours' estimates. How much of EMCL's lead over MCL is left, and how many bytes are
      saved?
    replace: "neighbours: bool = True"
    with: "neighbours: bool = False"
  - title: Trust every neighbour
    question: >-
      EMCL uses only the neighbours that are more precise than the node itself. Now it uses all of them. Is more
      information always better? Look at the coverage as well as at the error.
    replace: "node.neighbours.spreads < node.spread"
    with: "node.neighbours.spreads < np.inf"
