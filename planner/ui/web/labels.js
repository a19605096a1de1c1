// Landings and their names, drawn flat over a globe so that any script stays sharp and no name covers another.
const FONT = '"Source Sans", system-ui, sans-serif';

function shortened(pen, text, width) {
  const letters = [...text];
  while (letters.length > 1 && pen.measureText(text).width > width) {
    letters.pop();
    text = letters.join("").trimEnd() + "…";
  }
  return text;
}

function drawLandings(pen, spots, cables, width, height, space) {
  const radius = spots.length > 120 ? 2.5 : spots.length > 25 ? 3.5 : 4.5;
  const size = spots.length > 25 || width < 600 ? 12.5 : 14.5;
  const dot = ({ x, y }, reach, fill) => {
    pen.beginPath();
    pen.arc(x, y, reach, 0, 2 * Math.PI);
    pen.fillStyle = fill;
    pen.fill();
  };
  for (const spot of spots) {
    if (spot.ring) dot(spot, radius + 4.5, spot.ring);
    dot(spot, radius + 1.5, space);
    dot(spot, radius, "#fff");
  }
  Object.assign(pen, { font: `600 ${size}px ${FONT}`, textBaseline: "middle", lineJoin: "round", lineWidth: 3.5 });
  const taken = spots.map(({ x, y }) => [x - radius, y - radius, x + radius, y + radius]);
  taken.push([width - 190, 0, width, 44]); // the buttons
  for (const { x, y, name, ring } of spots.toSorted((a, b) => !!b.ring - !!a.ring).slice(0, 250)) {
    const text = shortened(pen, name, Math.min(190, width / 3));
    const [wide, tall, gap] = [pen.measureText(text).width, size + 2, radius + (ring ? 8 : 5)];
    let best = null;
    for (const [right, down] of [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]]) {
      const reach = right && down ? 0.7 * gap : gap;
      const [left, top] = [x + right * reach + ((right - 1) * wide) / 2, y + down * reach + ((down - 1) * tall) / 2];
      const box = [left - 1, top, left + wide + 1, top + tall];
      if (box[0] < 2 || box[1] < 2 || box[2] > width - 2 || box[3] > height - 2) continue;
      if (taken.some((other) => box[0] < other[2] && box[2] > other[0] && box[1] < other[3] && box[3] > other[1])) continue;
      const crossed = cables.filter(([u, v]) => u > box[0] - 2 && u < box[2] + 2 && v > box[1] - 2 && v < box[3] + 2).length;
      if (!best || crossed < best.crossed) best = { box, crossed };
      if (!crossed) break;
    }
    if (best) {
      taken.push(best.box);
      pen.strokeStyle = space + "cc";
      pen.strokeText(text, best.box[0] + 1, best.box[1] + tall / 2 + 1);
      pen.fillText(text, best.box[0] + 1, best.box[1] + tall / 2 + 1);
    }
  }
}

// A legend's sample of a line, on a chip of sea so that it reads on any background.
function drawKey(pen, entry, x, y, colours) {
  pen.fillStyle = colours.sea;
  pen.beginPath();
  pen.roundRect(x, y - 8, 34, 16, 4);
  pen.fill();
  const under = { land: [{ colour: colours.cable, width: 3, dash: [] }] }[entry.pen] ?? [];
  for (const { colour, width, dash } of [...under, entry]) {
    Object.assign(pen, { strokeStyle: colour, lineWidth: width });
    pen.setLineDash(dash.map((part) => part * width));
    pen.stroke(new Path2D(`M${x + 4},${y}h26`));
  }
  pen.setLineDash([]);
}
