network: few-anchors
suggestions:
  - title: Flood only two hops
    question: >-
      The anchors' messages now travel two hops, as in MCL. How much of RSSI-MCL's lead over MCL came from hearing
      anchors that are farther away?
    replace: "wider_flood: bool = True"
    with: "wider_flood: bool = False"
  - title: Take the plain mean
    question: >-
      The estimate is now the plain mean of the samples, and not the weighted sum of four quadrants. Does the paper's
      rule do better than the mean?
    replace: "quadrants: bool = True"
    with: "quadrants: bool = False"
  - title: Trust the signal more
    question: >-
      A measured ring now reaches half a standard deviation to either side, in place of two. A thinner ring says more,
      but it often misses the node. What happens to the error, and to the coverage?
    replace: "ring: Length = 2.0"
    with: "ring: Length = 0.5"
