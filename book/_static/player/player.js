// Plays the runs in recordings.js, which mclstudy.publishing.player writes. No method is computed here.
(() => {
  "use strict";

  const STEP_MILLISECONDS = { Slow: 900, Normal: 300, Fast: 90 };
  const VIEW_HALF_SIDES = { Close: 1.1, "Near the node": 2.3, Wide: 4.3, "Whole field": null }; // radio ranges
  const SAMPLE_LEVELS = 255;
  const TRAIL_STEPS = 12;
  const MAP_SIDE = 400;
  const NO_FIX = 0;

  function element(tag, attributes = {}, ...children) {
    const made = tag.startsWith("svg:")
      ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
      : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  }

  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

  function unpackSamples({ box: [x, y, width, height], samples }) {
    const bytes = atob(samples);
    const share = (index) => bytes.charCodeAt(index) / SAMPLE_LEVELS;
    return Array.from({ length: bytes.length / 2 }, (_, i) => [x + width * share(2 * i), y + height * share(2 * i + 1)]);
  }

  // Marks take a point in pixels. The maps and the legend share them.
  const dot = (kind, radius) => ([cx, cy]) => element("svg:circle", { class: kind, cx, cy, r: radius });
  const line = (kind, points) => element("svg:polyline", { class: kind, points: points.join(" ") });
  const marks = {
    sample: dot("sample", 2.6),
    estimate: dot("estimate", 6.5),
    neighbour: dot("neighbour", 3.6),
    anchor: ([x, y]) => element("svg:rect", { class: "anchor", x: x - 5, y: y - 5, width: 10, height: 10 }),
    truth: ([x, y]) => {
      const corners = Array.from({ length: 10 }, (_, i) => {
        const radius = i % 2 ? 4.2 : 10.5;
        return [x + radius * Math.sin((i * Math.PI) / 5), y - radius * Math.cos((i * Math.PI) / 5)];
      });
      return element("svg:polygon", { class: "truth", points: corners.join(" ") });
    },
  };

  function legend() {
    const centre = [11, 11];
    const across = [[0, 11], [22, 11]];
    const entries = [
      [marks.truth(centre), "True position"],
      [line("trail", across), "Its recent path"],
      [marks.estimate(centre), "Estimate"],
      [marks.sample(centre), "Sample"],
      [marks.neighbour(centre), "Neighbour"],
      [marks.anchor(centre), "Anchor"],
      [line("ring", across), "Within this circle"],
      [line("ring inner", across), "Beyond this circle"],
      [dot("allowed", 10)(centre), "Fits every circle"],
    ];
    const icon = (mark) => element("svg:svg", { viewBox: "0 0 22 22", "aria-hidden": "true" }, mark);
    return element("ul", { class: "player-legend" }, ...entries.map(([mark, name]) => element("li", {}, icon(mark), name)));
  }

  // The map from metres to pixels. It follows the true position, unless it shows the whole field.
  function projection(scenario, truth, halfSide) {
    const centre = halfSide ? truth : scenario.field.map((side) => side / 2);
    const scale = MAP_SIDE / (halfSide ? 2 * halfSide * scenario.radioRange : 1.04 * Math.max(...scenario.field));
    const at = ([x, y]) => [MAP_SIDE / 2 + scale * (x - centre[0]), MAP_SIDE / 2 - scale * (y - centre[1])];
    return { at, scale };
  }

  // The region that fits every ring is what stays tinted when all that some ring excludes is painted over.
  function ground({ field: [width, height], radioRange }, rings, { at, scale }) {
    const everything = `M0,0H${MAP_SIDE}V${MAP_SIDE}H0Z`;
    const disc = ([x, y], radius) => `M${x - radius},${y}a${radius},${radius} 0 1 0 ${2 * radius},0a${radius},${radius} 0 1 0 ${-2 * radius},0Z`;
    const area = (kind, outline) => element("svg:path", { class: kind, d: outline, "fill-rule": "evenodd" });
    const shapes = [
      area(rings.length ? "allowed" : "excluded", everything),
      ...rings.map((ring) => area("excluded", everything + disc(at(ring), scale * ring[3]) + disc(at(ring), scale * ring[2]))),
      area("outside", `${everything}M${[[0, 0], [width, 0], [width, height], [0, height]].map(at).join("L")}Z`),
    ];
    for (let x = radioRange; x < width; x += radioRange) shapes.push(line("grid", [at([x, 0]), at([x, height])]));
    for (let y = radioRange; y < height; y += radioRange) shapes.push(line("grid", [at([0, y]), at([width, y])]));
    return shapes;
  }

  function drawPanel(panel, { scenario, node, step, halfSide }, statuses) {
    const run = scenario.runs[panel.method.value];
    const [{ truth, neighbours, rings }, frame] = [scenario.nodes[node][step], run.nodes[node][step]];
    const view = projection(scenario, truth, halfSide);
    const { at, scale } = view;
    const heard = rings.filter((ring) => Math.round(ring[3] / scenario.radioRange) <= run.hopLimit);
    const trail = scenario.nodes[node].slice(Math.max(0, step - TRAIL_STEPS), step + 1);
    const fixed = frame.status !== NO_FIX;
    panel.map.replaceChildren(
      ...ground(scenario, heard, view),
      ...heard.map((ring) => dot("ring", scale * ring[3])(at(ring))),
      ...heard.filter((ring) => ring[2]).map((ring) => dot("ring inner", scale * ring[2])(at(ring))),
      line("trail", trail.map((past) => at(past.truth))),
      ...neighbours.map(at).map(marks.neighbour),
      ...heard.map(at).map(marks.anchor),
      ...unpackSamples(frame).map(at).map(marks.sample),
      ...(fixed ? [line("miss", [at(truth), at(frame.estimate)]), marks.estimate(at(frame.estimate))] : []),
      marks.truth(at(truth)),
    );
    const error = distance(truth, frame.estimate) / scenario.radioRange;
    panel.readout.replaceChildren(
      element("strong", {}, fixed ? `Error ${error.toFixed(2)} r` : "No estimate"),
      ` (${statuses[frame.status]})`,
      element("br"),
      `${counted(heard.length, "anchor")} within ${counted(run.hopLimit, "hop")}, ${counted(neighbours.length, "neighbour")}`,
    );
    const input = run.usesDistances ? "Uses signal strength" : "Measures no distances";
    panel.overall.textContent = `${input}. Mean error of all nodes in this run: ${run.networkError.toFixed(2)} r.`;
  }

  function drawChart(chart, panels, { scenario, node, step }) {
    const { width, height } = chart.getBoundingClientRect();
    const truths = scenario.nodes[node].map((frame) => frame.truth);
    const errors = panels.map(({ method }) =>
      scenario.runs[method.value].nodes[node].map((frame, i) => distance(frame.estimate, truths[i]) / scenario.radioRange),
    );
    const most = Math.min(3, Math.max(1, Math.ceil(Math.max(...errors.flat()))));
    const x = (i) => 36 + ((width - 44) * i) / Math.max(1, truths.length - 1);
    const y = (error) => height - 8 - ((height - 16) * error) / most;
    const levels = Array.from({ length: most + 1 }, (_, level) => [
      line("grid", [[x(0), y(level)], [width - 8, y(level)]]),
      element("svg:text", { x: 0, y: y(level) + 4 }, `${level} r`),
    ]);
    const curves = errors.map((series, side) => {
      const curve = line(`curve ${panels[side].side}`, series.map((error, i) => [x(i), y(error)]));
      curve.style.setProperty("--method", panels[side].colour);
      return curve;
    });
    chart.replaceChildren(...levels.flat(), ...curves, line("cursor", [[x(step), 0], [x(step), height]]));
  }

  function start(root, recordings) {
    const choice = (id, options, chosen) => {
      const select = element("select", { id: `player-${id}` }, ...options.map(([value, text]) => new Option(text, value)));
      select.selectedIndex = chosen;
      return select;
    };
    const labelled = (text, control) => element("div", { class: "player-choice" }, element("label", { for: control.id }, text), control);
    const named = (table) => Object.keys(table).map((name) => [name, name]);
    const methods = Object.entries(recordings.methods).map(([name, { title }]) => [name, title]);

    const scenarios = choice("scenario", recordings.scenarios.map(({ title }, i) => [i, title]), 0);
    const nodes = choice("node", recordings.scenarios[0].nodes.map((_, i) => [i, `Node ${i + 1}`]), 0);
    const views = choice("view", named(VIEW_HALF_SIDES), 1);
    const paces = choice("pace", named(STEP_MILLISECONDS), 1);
    const summary = element("p", { class: "player-note" });
    const play = element("button", { type: "button", id: "player-play" }, "Play");
    const slider = element("input", { type: "range", id: "player-step", min: 0, value: 0, "aria-label": "Step" });
    const clock = element("span", { id: "player-clock" });
    const chart = element("svg:svg", { class: "player-chart", role: "img", "aria-label": "This node's error in every step, under both methods" });
    const chartKey = element("p", { class: "player-note" });
    const panels = [["left", 0], ["right", methods.length - 1]].map(([side, chosen]) => {
      const method = choice(side, methods, chosen);
      const map = element("svg:svg", { class: "player-map", viewBox: `0 0 ${MAP_SIDE} ${MAP_SIDE}`, role: "img" });
      const [readout, overall] = ["player-readout", "player-note"].map((kind) => element("p", { class: kind }));
      const box = element("div", { class: `player-panel ${side}` }, labelled(`Method on the ${side}`, method), map, readout, overall);
      return { side, method, map, readout, overall, box };
    });
    const stage = element("div", { class: "player-stage", tabindex: 0, role: "group", "aria-label": "Maps. Space plays, and the arrow keys step." }, ...panels.map(({ box }) => box));
    root.replaceChildren(
      element("div", { class: "player-choices" }, labelled("Scenario", scenarios), labelled("Follow", nodes), labelled("View", views), labelled("Pace", paces)),
      summary,
      element("div", { class: "player-transport" }, play, slider, clock),
      stage,
      legend(),
      chartKey,
      chart,
    );

    let timer = null;

    function draw() {
      const scenario = recordings.scenarios[scenarios.value];
      slider.max = scenario.nodes[0].length - 1;
      const state = { scenario, node: Number(nodes.value), step: slider.valueAsNumber, halfSide: VIEW_HALF_SIDES[views.value] };
      summary.textContent = `${scenario.summary}. The grid's squares are one radio range, r = ${scenario.radioRange} m.`;
      clock.textContent = `Step ${state.step}`;
      for (const panel of panels) {
        Object.assign(panel, recordings.methods[panel.method.value]);
        panel.box.style.setProperty("--method", panel.colour);
        panel.map.setAttribute("aria-label", `Samples and estimate of ${panel.title} in step ${state.step}`);
        // A screen reader would never finish a sentence while the steps run.
        panel.readout.setAttribute("aria-live", timer === null ? "polite" : "off");
        drawPanel(panel, state, recordings.statuses);
      }
      chartKey.textContent = `This node's error against time: ${panels[0].title} solid, ${panels[1].title} dashed.`;
      drawChart(chart, panels, state);
    }

    function setPlaying(playing) {
      clearInterval(timer);
      timer = playing ? setInterval(tick, STEP_MILLISECONDS[paces.value]) : null;
      play.textContent = playing ? "Pause" : "Play";
    }

    function tick() {
      slider.valueAsNumber += 1;
      if (slider.value === slider.max) setPlaying(false);
      draw();
    }

    function toggle() {
      if (timer === null && slider.value === slider.max) slider.value = 0;
      setPlaying(timer === null);
      draw();
    }

    function goTo(step) {
      setPlaying(false);
      slider.value = step; // the slider keeps it within range
      draw();
    }

    function onKey(event) {
      const step = slider.valueAsNumber;
      const targets = { ArrowLeft: step - 1, ArrowRight: step + 1, PageDown: step - 10, PageUp: step + 10, Home: 0, End: slider.max };
      if (event.target instanceof HTMLSelectElement || event.altKey || event.ctrlKey || event.metaKey) return;
      if (event.key === " " && event.target !== play) toggle();
      else if (event.key in targets) goTo(targets[event.key]);
      else return;
      event.preventDefault();
      event.stopPropagation(); // the book turns its pages with the arrow keys
    }

    play.addEventListener("click", toggle);
    slider.addEventListener("input", () => goTo(slider.value));
    paces.addEventListener("change", () => setPlaying(timer !== null));
    root.addEventListener("change", draw);
    root.addEventListener("keydown", onKey);
    new ResizeObserver(draw).observe(chart);
    draw();
  }

  document.addEventListener("DOMContentLoaded", () => {
    const root = document.getElementById("player");
    if (root && window.mclstudyRecordings) start(root, window.mclstudyRecordings);
  });
})();
