network: few-anchors
suggestions:
  - title: Draw from the whole field
    question: >-
      The anchor box is now the whole field, so it no longer guides the drawing. Which changes more, the error or the
      number of draws?
    replace: "return box_around(node.rings, node.field)"
    with: "return Box(np.zeros(2), node.field)"
  - title: Listen over three hops
    question: >-
      The anchors' messages now travel three hops in place of two. How much does the error fall, and how many more bytes
      does a node send?
    replace: "    def anchor_box(self"
    with: "    hops = 3\n\n    def anchor_box(self"
