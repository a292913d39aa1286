// The report's map. Labels reach the page only through fillText and textContent, so they stay text.
"use strict";
(() => {
  const element = (id) => document.getElementById(id);
  const data = JSON.parse(element("map-data").textContent);
  const canvas = element("map");
  const context = canvas.getContext("2d");
  const allPoints = data.labels.map((_, point) => point);
  // Letters whose stroke or ligature is no accent to Unicode.
  const PLAIN = { ł: "l", ø: "o", đ: "d", ð: "d", ħ: "h", ı: "i", ŧ: "t", ß: "ss", æ: "ae", œ: "oe", þ: "th", ς: "σ" };
  const foldCase = (text) => text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "")
    .replace(/[^ -~]/gu, (letter) => PLAIN[letter] ?? letter);
  const searchable = data.labels.map(foldCase);
  const dot = (one, other) => one.reduce((sum, value, axis) => sum + value * other[axis], 0);
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  const INK = "#222";
  const GREY = "#666";
  const MOST_LABELS = 250;
  const MOST_FEATURE_LABELS = 40;
  const hasFeatures = data.labels.length > data.firstFeature;
  const SLOP = 8; // pixels that a finger may slip in a tap

  // Rounds once, to the decimal place of `unit`, however far from zero the value lies.
  function formatNumber(value, unit) {
    const place = Math.floor(Math.log10(unit) + 1e-9);
    const text = !value ? "0" : place >= -9 && Math.abs(value) < 1e12 ? value.toFixed(Math.max(-place, 0))
      : value.toExponential(clamp(Math.floor(Math.log10(Math.abs(value))) - place, 0, 16));
    return text.replace(/^-/, Number(text) ? "−" : "");
  }

  const star = Array.from({ length: 10 }, (_, corner) => {
    const [extent, angle] = [corner % 2 ? 0.65 : 1.5, (corner * Math.PI) / 5];
    return [extent * Math.sin(angle), -extent * Math.cos(angle)];
  });
  const rotated = (corners, angle) => corners.map(([x, y]) => [
    x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle),
  ]);
  const square = [[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]];
  const triangle = [[0, -1.25], [1.15, 0.85], [-1.15, 0.85]];
  const cross = [0, 1, 2, 3].flatMap((arm) =>
    rotated([[-0.42, -1.2], [0.42, -1.2], [0.42, -0.42]], (arm * Math.PI) / 2));
  const SHAPES = {
    s: square, D: rotated(square, Math.PI / 4), "^": triangle, v: rotated(triangle, Math.PI),
    P: cross, X: rotated(cross, Math.PI / 4), "*": star,
    "<": rotated(triangle, -Math.PI / 2), ">": rotated(triangle, Math.PI / 2),
    p: star.filter((_, corner) => corner % 2 === 0).map(([x, y]) => [0.8 * x, 0.8 * y]),
    d: [[0, -1.35], [0.8, 0], [0, 1.35], [-0.8, 0]],
  };

  let view, points, low, high, middle; // what is shown
  let zoom, centre, azimuth, elevation; // how it is seen; it turns about the centre
  let width, height, scale, rotation, pixels; // where that puts it, in pixels
  let facet = 0; // the first has all objects
  let members = null; // of any other
  let matches = null;
  let current = -1; // the match that Enter went to
  let pending = false;

  const fixed = new Set(data.fixed);
  const isFeature = (point) => point >= data.firstFeature;
  const isColumn = (point) => point >= data.firstColumn && !isFeature(point);
  const inFacet = (point) => !members || isFeature(point) || members.has(point);
  const isNarrow = () => width < 500; // the arrows' numbers then stand under the map
  const is3d = () => view.dimensions.length === 3;
  const is1d = () => view.dimensions.length === 1;

  function selectView(number) {
    view = data.views[number];
    points = allPoints.map((point) => view.dimensions.map((k) => data.coordinates[k][point]));
    if (is1d()) {
      [...points].sort((one, other) => one[0] - other[0]).forEach((point, rank) => point.push(rank));
      view.arrows.forEach((arrow, place) => {
        arrow.tail[1] = arrow.tip[1] = points.length * (1 + 0.06 * (place + 1));
      });
    }
    const outlines = view.facets.flatMap((each) => each.outlines).flatMap(({ lines }) => lines.flat());
    const all = points.concat(view.wireframe.flat(), outlines, view.arrows.map((arrow) => arrow.tip));
    [low, high] = [Math.min, Math.max].map((pick) =>
      all.reduce((bound, point) => bound.map((value, axis) => pick(value, point[axis]))));
    middle = low.map((value, axis) => (value + high[axis]) / 2);
    view.range = Math.max(...view.dimensions.map((_, axis) => high[axis] - low[axis])) || 1;
    view.extent = all.reduce((most, point) =>
      Math.max(most, Math.hypot(...point.map((value, axis) => value - middle[axis]))), 0);
    element("note").textContent = view.note;
    element("caption").textContent = view.caption + (is1d() ? " Height is only the order." : "");
    element("hint").textContent = matchMedia("(pointer: coarse)").matches
      ? `Tap an object for its details. Pinch to zoom in on more names, and then drag to ${is3d() ? "turn" : "move"}.`
      : "Point at an object for its details. Scroll to zoom in on more names; drag to "
        + (is3d() ? "turn, or with Shift to move." : "move.");
    reset();
  }

  function selectFacet(number) {
    [facet, members] = [number, number ? new Set(data.facets[number - 1]) : null];
    element("facet").selectedIndex = number;
    redraw();
  }

  function reset() {
    [zoom, centre, [azimuth, elevation]] = [1, middle, view.angles];
    redraw();
  }

  function project() {
    [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (is3d()) {
      const [sa, ca] = [Math.sin(azimuth), Math.cos(azimuth)];
      const [se, ce] = [Math.sin(elevation), Math.cos(elevation)];
      rotation = [[-sa, ca, 0], [-se * ca, -se * sa, ce], [ce * ca, ce * sa, se]];
      scale = Array(2).fill((zoom * (Math.min(width, height) / 2 - 24)) / (view.extent || 1));
    } else {
      rotation = [[1, 0], [0, 1], [0, 0]];
      const room = isNarrow() ? [width - 80, height - 70] : [width - 170, height - 100];
      scale = room.map((length, axis) => (zoom * length) / (high[axis] - low[axis]));
      if (!is1d()) scale.fill(Math.min(...scale)); // equal axes
      scale = scale.map((value) => (Number.isFinite(value) ? value : 100 * zoom));
    }
    pixels = points.map(onScreen);
  }

  // Pixels from the left and from the top, and depth towards the viewer.
  function onScreen(point) {
    const centred = point.map((value, axis) => value - centre[axis]);
    return [
      width / 2 + scale[0] * dot(centred, rotation[0]),
      height / 2 - scale[1] * dot(centred, rotation[1]),
      dot(centred, rotation[2]),
    ];
  }

  const behind = (point) =>
    view.globe !== null && dot(point.map((x, axis) => x / view.globe[axis] ** 2), rotation[2]) < 0;
  const onCanvas = ([x, y]) => x >= 0 && x <= width && y >= 0 && y <= height;

  function drawLine(from, to, colour, thickness = 1) {
    Object.assign(context, { strokeStyle: colour, lineWidth: thickness });
    context.beginPath();
    context.moveTo(from[0], from[1]);
    context.lineTo(to[0], to[1]);
    context.stroke();
  }

  function drawText(text, x, y, colour, align = "center") {
    Object.assign(context, { textAlign: align, fillStyle: colour, strokeStyle: "#fffd", lineWidth: 3 });
    context.strokeText(text, x, y, width - 6); // narrowed rather than cut
    context.fillText(text, x, y, width - 6);
  }

  // The multiples of `step` that lie on the canvas, each with its pixel.
  function ticks(axis, step, margin) {
    const [size, sign] = axis ? [height, -1] : [width, 1];
    const last = Math.floor((centre[axis] + (size / 2 - margin) / scale[axis]) / step);
    const first = Math.ceil((centre[axis] - (size / 2 - margin) / scale[axis]) / step);
    return Array.from({ length: last - first + 1 }, (_, place) => (first + place) * step)
      .map((value) => [value, size / 2 + sign * (value - centre[axis]) * scale[axis]]);
  }

  function drawGrid() {
    const rough = 110 / scale[0];
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((factor) => 1.5 * factor * power >= rough);
    const spacing = is1d() ? null : data.grid;
    for (const axis of is1d() ? [0] : [0, 1]) {
      const line = (at, colour) => drawLine(axis ? [0, at] : [at, 0], axis ? [width, at] : [at, height], colour);
      if (spacing * scale[0] > 2) ticks(axis, spacing, 0).forEach(([, at]) => line(at, "#e2e2e2"));
      for (const [value, at] of ticks(axis, step, 25)) {
        const text = formatNumber(value, step);
        if (!spacing) line(at, value ? "#f0f0f0" : "#ddd");
        if (axis) drawText(text, 5, at, GREY, "left");
        else if (Math.min(at, width - at) > context.measureText(text).width / 2) drawText(text, at, height - 9, GREY);
      }
    }
    drawText(`${view.titles[0]} →`, width - 8, height - 26, GREY, "right");
    if (!is1d()) drawText(`↑ ${view.titles[1]}`, 6, 13, GREY, "left");
  }

  // Returns the axes' titles, which are written with the other names.
  function drawAxes() {
    return view.titles.map((title, axis) => {
      const [from, to] = [low, high].map((end) =>
        onScreen(middle.map((value, other) => (other === axis ? end[axis] : value))));
      drawLine(from, to, "#b4b4b4");
      return [title, to, from];
    });
  }

  function drawSilhouette() {
    const covariance = (one, other) => dot(rotation[one].map((x, axis) => x * view.globe[axis] ** 2), rotation[other]);
    const [xx, xy, yy] = [covariance(0, 0), covariance(0, 1), covariance(1, 1)];
    const gap = Math.hypot((xx - yy) / 2, xy);
    const [major, minor] = [gap, -gap].map((part) => scale[0] * Math.sqrt((xx + yy) / 2 + part));
    const [x, y] = onScreen([0, 0, 0]);
    Object.assign(context, { strokeStyle: "#9fbfd4", fillStyle: "#fafcfd", lineWidth: 1.2 });
    context.beginPath();
    context.ellipse(x, y, major, minor, -Math.atan2(2 * xy, xx - yy) / 2, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }

  function drawWireframe() {
    for (const wire of view.wireframe) {
      for (const hidden of [true, false]) {
        Object.assign(context, { strokeStyle: hidden ? "#edf2f6" : "#9fbfd4", lineWidth: 1 });
        context.beginPath();
        wire.forEach((vertex, place) => {
          const [x, y] = onScreen(vertex);
          if (place && behind(vertex) === hidden) context.lineTo(x, y);
          else context.moveTo(x, y);
        });
        context.stroke();
      }
    }
  }

  function drawOutline({ colour, lines, filled }) {
    Object.assign(context, { strokeStyle: colour, fillStyle: `${colour}1a`, lineWidth: filled ? 1.3 : 0.6 });
    context.beginPath();
    for (const line of lines) {
      line.map(onScreen).forEach(([x, y], place) => (place ? context.lineTo(x, y) : context.moveTo(x, y)));
    }
    if (filled) context.fill();
    context.stroke();
  }

  function drawFeature(point) {
    const [x, y] = pixels[point];
    const faint = matches ? !matches.has(point) : point >= data.firstFeature + MOST_FEATURE_LABELS;
    context.globalAlpha = faint ? 0.22 : 0.9;
    drawLine([x - 3.5, y], [x + 3.5, y], INK);
    drawLine([x, y - 3.5], [x, y + 3.5], INK);
  }

  // It stops short of its tip by the gap, in pixels.
  function drawArrow(tail, tip, colour, head = 9, gap = 0) {
    const [from, [x, y]] = [onScreen(tail), onScreen(tip)];
    const angle = Math.atan2(y - from[1], x - from[0]);
    const [to, ...barbs] = rotated([[-gap, 0], [-gap - head, -0.4 * head], [-gap - head, 0.4 * head]], angle)
      .map(([dx, dy]) => [x + dx, y + dy]);
    const long = Math.hypot(x - from[0], y - from[1]) > head + gap;
    for (const start of long ? [from, ...barbs] : [from]) drawLine(start, to, colour, head / 7);
  }

  function tracePath(shape, [x, y], size) {
    const corners = SHAPES[shape];
    context.beginPath();
    if (corners) corners.forEach(([dx, dy]) => context.lineTo(x + size * dx, y + size * dy));
    else context.arc(x, y, shape === "." ? size / 2 : size, 0, 2 * Math.PI);
    context.closePath();
  }

  function drawCentroid({ colour, shape, point }) {
    tracePath(shape, onScreen(point), 8);
    Object.assign(context, { fillStyle: colour, strokeStyle: INK, lineWidth: 1.6 });
    context.fill();
    context.stroke();
  }

  function drawPoint(point, radius, opacity) {
    const [x, y] = pixels[point];
    const colour = data.palette[data.colourOf[point]];
    const column = isColumn(point);
    const size = column || matches?.has(point) ? Math.max(radius, 3.5) + 1 : radius;
    tracePath(data.shapes[point], pixels[point], size);
    context.globalAlpha = (matches ? !matches.has(point) : behind(points[point])) ? 0.24 * opacity : column || matches ? 0.92 : opacity;
    context.fillStyle = colour;
    context.fill();
    if (column || matches?.has(point)) {
      Object.assign(context, { strokeStyle: INK, lineWidth: 1 });
      context.stroke();
    }
    if (fixed.has(point)) {
      Object.assign(context, { strokeStyle: INK, lineWidth: 1 });
      context.strokeRect(x - size - 3, y - size - 3, 2 * size + 6, 2 * size + 6);
    }
  }

  // A label that is cut by the edge may say something else: "p = 0" for "p = 0.292".
  function moveInside([left, top, right, bottom]) {
    const [dx, dy] = [clamp(0, 1 - left, width - 1 - right), clamp(0, 1 - top, height - 1 - bottom)];
    return [left + dx, top + dy, right + dx, bottom + dy];
  }

  // A name goes on the first side that is free. Zooming in makes room for more.
  function drawLabels(visible, radius, titles) {
    const few = visible.length <= MOST_LABELS;
    const taken = few ? visible.map((point) => pixels[point]).map(([x, y]) =>
      [x - radius, y - radius, x + radius, y + radius]) : [];
    for (const [x, y] of view.facets[facet].centroids.map(({ point }) => onScreen(point))) {
      taken.push([x - 9, y - 9, x + 9, y + 9]);
    }
    for (const { tail, tip } of view.arrows) { // labels keep off the shafts
      const [from, to] = [onScreen(tail), onScreen(tip)];
      for (let part = 0; part < 0.95; part += 0.04) {
        const [x, y] = [0, 1].map((axis) => from[axis] + part * (to[axis] - from[axis]));
        taken.push([x, y, x, y]);
      }
    }
    function place(label, [x, y], colour, force, awayFrom) {
      const letters = [...label];
      const text = letters.length > 42 && !awayFrom ? `${letters.slice(0, 41).join("")}…` : label;
      const length = Math.min(context.measureText(text).width, width - 6);
      const [half, gap] = [length / 2 + 1, Math.max(radius, 3) + 3];
      const sides = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [1, 1], [-1, -1], [-1, 1]];
      if (awayFrom) {
        const outward = (side) => dot(side, [x - awayFrom[0], y - awayFrom[1]]) / Math.hypot(...side);
        sides.sort((one, other) => outward(other) - outward(one));
      }
      const boxes = (visible.length <= 80 ? [0, 12, 24] : [0]).flatMap((further) =>
        sides.map(([dx, dy]) => {
          const near = (gap + further) * (dx && dy ? 0.65 : 1);
          const [u, v] = [x + dx * (near + half), y + dy * (near + 6.5)];
          return [u - half, v - 6.5, u + half, v + 6.5];
        }));
      const free = (box) => onCanvas(box) && onCanvas(box.slice(2)) && !taken.some((other) =>
        box[0] < other[2] && box[2] > other[0] && box[1] < other[3] && box[3] > other[1]);
      const inside = boxes.map(moveInside);
      const box = boxes.find(free) ?? (force ? inside.find(free) ?? inside[0] : null);
      if (box) {
        taken.push(box);
        if (!boxes.slice(0, sides.length).includes(box)) {
          drawLine([x, y], [clamp(x, box[0], box[2]), clamp(y, box[1], box[3])], "#999", 0.7);
        }
        drawText(text, box[0] + half, box[1] + 7, colour);
      }
    }
    context.font = "italic 600 12px system-ui, sans-serif";
    for (const { name, label, colour, tail, tip } of view.arrows) {
      if (onCanvas(onScreen(tip))) place(isNarrow() ? name : label, onScreen(tip), colour, true, onScreen(tail));
    }
    for (const { name, point } of view.facets[facet].centroids) {
      if (name && onCanvas(onScreen(point))) place(name, onScreen(point), INK, true);
    }
    context.font = "11px system-ui, sans-serif";
    for (const [title, to, from] of titles.filter(([, tip]) => onCanvas(tip))) place(title, to, GREY, true, from);
    context.font = "italic 12px system-ui, sans-serif";
    const isMatch = (point) => Boolean(matches?.has(point));
    const features = visible.filter(isFeature).sort((one, other) => isMatch(other) - isMatch(one) || one - other);
    for (const point of features.slice(0, MOST_FEATURE_LABELS)) {
      place(data.labels[point], pixels[point], matches && !isMatch(point) ? "#a0a0a0" : INK, matches?.size === 1 && isMatch(point));
    }
    context.font = `${hasFeatures ? 10 : 12}px system-ui, sans-serif`;
    const priority = (point) => 4 * isMatch(point)
      + data.labelled * (2 * (isColumn(point) || fixed.has(point)) + (few && !behind(points[point])) + few / 2);
    const wanted = visible.filter((point) => !isFeature(point) && priority(point))
      .sort((one, other) => priority(other) - priority(one));
    for (const point of wanted.slice(0, few ? MOST_LABELS : 60)) {
      const faint = matches ? !matches.has(point) : behind(points[point]);
      const colour = faint ? "#a0a0a0" : isColumn(point) ? "#9c3f00" : hasFeatures ? GREY : INK;
      place(data.labels[point], pixels[point], colour, matches?.size === 1 && !faint);
    }
  }

  function draw() {
    pending = false;
    project();
    const pixelRatio = window.devicePixelRatio || 1;
    [canvas.width, canvas.height] = [width * pixelRatio, height * pixelRatio];
    context.scale(pixelRatio, pixelRatio);
    Object.assign(context, { font: "11px system-ui, sans-serif", textBaseline: "middle", lineJoin: "round" });
    if (!width) return; // hidden, as when printing
    context.fillStyle = "#fff"; // a dark theme may repaint the page behind the canvas, but not this
    context.fillRect(0, 0, width, height);
    canvas.classList.toggle("zoomed", zoom > 1); // until then, a swipe scrolls the page
    element("arrows").textContent = isNarrow() ? view.arrows.map((arrow) => arrow.label).join("; ") : "";
    if (!is3d()) drawGrid();
    if (view.globe) drawSilhouette();
    const titles = is3d() && !view.globe ? drawAxes() : [];
    drawWireframe();
    const { outlines, trajectories, centroids } = view.facets[facet];
    outlines.forEach(drawOutline);
    const visible = allPoints.filter((point) => inFacet(point) && onCanvas(pixels[point]));
    const radius = clamp(4.5 * (40 / (visible.length || 1)) ** 0.2, 1.3, 4.5);
    const opacity = clamp(0.92 * Math.sqrt(3000 / visible.length), 0.25, 0.92); // so that density shows
    for (const { line, colour } of trajectories) {
      line.slice(1).forEach((tip, place) => drawArrow(line[place], tip, colour, 6, radius + 1));
    }
    const layer = (point) => 2 * Boolean(matches?.has(point)) + (point >= data.firstColumn);
    visible.sort((one, other) => layer(one) - layer(other) || pixels[one][2] - pixels[other][2]);
    for (const point of visible) {
      const depth = is3d() ? (0.3 * (pixels[point][2] - onScreen(middle)[2])) / (view.extent || 1) : 0;
      if (isFeature(point)) drawFeature(point);
      else drawPoint(point, radius * (1 + depth), opacity);
    }
    context.globalAlpha = 1;
    centroids.forEach(drawCentroid);
    for (const { tail, tip, colour } of view.arrows) drawArrow(tail, tip, colour);
    drawLabels(visible, radius, titles);
  }

  function redraw() {
    element("tip").hidden = true;
    if (!pending) requestAnimationFrame(draw);
    pending = true;
  }

  function showTooltip(point) {
    const tip = element("tip");
    tip.hidden = point < 0;
    if (point < 0) return;
    const lines = [
      data.labels[point],
      ...data.variables.map(([name, cells]) => cells[point] && `${name}: ${cells[point]}`),
      view.dimensions.map((k) => `dim${k} ${formatNumber(data.coordinates[k][point], view.range / 1000)}`).join(", "),
      fixed.has(point) && "held fixed",
      isFeature(point) ? "feature score" : `${data.shares[point]}% of the stress`,
    ];
    tip.replaceChildren(...lines.filter(Boolean).map((text) =>
      Object.assign(document.createElement("div"), { textContent: text })));
    const [x, y] = pixels[point];
    tip.style.left = `${clamp(x + 12, 0, width - tip.offsetWidth)}px`;
    tip.style.top = `${y + 12 + tip.offsetHeight > height ? y - 12 - tip.offsetHeight : y + 12}px`;
  }

  function nearest(x, y, reach = 14) {
    let [best, least] = [-1, reach];
    pixels.forEach((spot, point) => {
      const distance = Math.hypot(spot[0] - x, spot[1] - y);
      if (distance < least && inFacet(point)) [best, least] = [point, distance];
    });
    return best;
  }

  function moveBy(dx, dy) {
    centre = centre.map((value, axis) =>
      value - (dx / scale[0]) * rotation[0][axis] + (dy / scale[1]) * rotation[1][axis]);
  }

  // Turn about the depth of what is in the middle of the canvas, or that would swing out of view.
  function centreDepth() {
    project();
    const point = nearest(width / 2, height / 2, Math.max(width, height));
    if (point >= 0) centre = centre.map((value, axis) => value + pixels[point][2] * rotation[2][axis]);
  }

  function zoomBy(factor, x = width / 2, y = height / 2) {
    const change = clamp(zoom * factor, 0.25, 1e4) / zoom;
    zoom *= change;
    project();
    moveBy((x - width / 2) * (1 - change), (y - height / 2) * (1 - change));
    if (is3d() && zoom > 2) centreDepth();
    redraw();
  }

  function drag(dx, dy, moving) {
    if (is3d() && !moving) {
      azimuth -= dx / 120;
      elevation = clamp(elevation + dy / 120, -Math.PI / 2, Math.PI / 2);
    } else {
      moveBy(dx, dy);
      if (is3d() && zoom > 2) centreDepth();
    }
    redraw();
  }

  function search() {
    const wanted = foldCase(element("search").value.trim());
    const found = allPoints.filter((point) => searchable[point].includes(wanted));
    found.sort((one, other) => (searchable[other] === wanted) - (searchable[one] === wanted));
    [matches, current] = [wanted ? new Set(found) : null, -1];
    element("found").textContent = !wanted ? "" : !found.length ? "No match"
      : `${found.length} found; Enter goes to ${found.length > 1 ? "each" : "it"}`;
    redraw();
  }

  function visitNextMatch() {
    if (!matches?.size) return;
    current = (current + 1) % matches.size;
    const point = [...matches][current];
    if (!inFacet(point)) selectFacet(0);
    centre = points[point];
    if (view.globe) { // face the point
      const [x, y, z] = centre.map((value, axis) => value / view.globe[axis] ** 2);
      [azimuth, elevation] = [Math.atan2(y, x), Math.atan2(z, Math.hypot(x, y))];
    }
    element("found").textContent = `${current + 1} of ${matches.size}: ${data.labels[point]}`;
    draw();
    showTooltip(point);
  }

  const pointers = new Map();
  let dragging = false;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    const byMouse = event.pointerType === "mouse";
    dragging = byMouse || pointers.size > 1;
    showTooltip(nearest(event.offsetX, event.offsetY, byMouse ? 14 : 24));
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), [event.offsetX, event.offsetY]];
    if (!before) return showTooltip(nearest(...now));
    const [dx, dy] = [now[0] - before[0], now[1] - before[1]];
    dragging ||= Math.hypot(dx, dy) > SLOP;
    if (!dragging) return undefined;
    pointers.set(event.pointerId, now);
    const other = [...pointers.values()].find((pointer) => pointer !== now);
    const scrolls = event.pointerType === "touch" && zoom <= 1 && Math.abs(dy) > Math.abs(dx);
    if (!other) return scrolls ? showTooltip(-1) : drag(dx, dy, event.shiftKey);
    const distance = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
    return zoomBy(distance(now) / distance(before), ...other);
  });
  for (const name of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(name, (event) => pointers.delete(event.pointerId));
  }
  canvas.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && showTooltip(-1));
  canvas.addEventListener("wheel", (event) => {
    if (event.deltaY > 0 && zoom <= 1 && !event.ctrlKey) return; // let the page scroll on
    event.preventDefault();
    const factor = Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002));
    zoomBy(Math.max(factor, Math.min(1 / zoom, 1)), event.offsetX, event.offsetY);
  }, { passive: false });
  canvas.addEventListener("dblclick", (event) => zoomBy(2, event.offsetX, event.offsetY));
  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(step || factor)) return;
    event.preventDefault();
    if (step) drag(20 * step[0], 20 * step[1], event.shiftKey);
    else zoomBy(factor);
  });
  element("closer").addEventListener("click", () => zoomBy(1.5));
  element("further").addEventListener("click", () => zoomBy(1 / 1.5));
  element("reset").addEventListener("click", reset);
  element("view").addEventListener("change", (event) => selectView(event.target.selectedIndex));
  element("facet").addEventListener("change", (event) => selectFacet(event.target.selectedIndex));
  element("search").addEventListener("input", search);
  element("search").addEventListener("keydown", (event) => event.key === "Enter" && visitNextMatch());
  window.addEventListener("resize", redraw);

  element("explorer").hidden = false;
  element("view").selectedIndex = element("facet").selectedIndex = 0;
  selectView(0);
  draw();
})();
