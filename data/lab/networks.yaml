# The networks that the lab offers. Each is a named scenario, with the keys that it changes. The first is the default.
# All but `classroom` are sized so that eight runs take less than half a minute in a browser on two slow cores.
few-anchors:
  title: Few anchors
  scenario: classroom
  changes: { nodes: 30, anchors: 3, field: 190, steps: 15 }
classroom:
  title: Few anchors, larger
  scenario: classroom
slow:
  title: Slow nodes
  scenario: classroom
  changes: { nodes: 30, anchors: 4, field: 175, max_speed: 10, steps: 25 }
ranging:
  title: Many anchors, ranging
  scenario: classroom
  changes: { nodes: 36, anchors: 20, field: 175, max_speed: 5, steps: 15, signal: range, range_noise: 0.12 }
road:
  title: Vehicles on a road
  scenario: two-units
  changes: { nodes: 23, steps: 40, samples: none } # The scenario's sample count would override the one in the editor.
