// The map by keyboard. A crosshair at the centre stands for the pointer, and the map moves under it.

export const ZOOM_STEP = Math.SQRT2;

const STEP_PX = 40;
const FINE_STEP_PX = 5;
// Which way the map slides, right and down.
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const LOOKING = "Arrows move, + and − zoom, 0 fits. N and P go to the next and previous";
export const KEYBOARD_HELP = {
  look: `${LOOKING} landing. Enter chooses.`,
  place: `${LOOKING} landing. Enter adds one. Space picks one up and puts it down.`,
  draw: `${LOOKING} corner. Enter adds one, and F finishes the zone. ` +
    "Space picks a corner up and puts it down, and Delete removes it.",
};

export function listenToKeyboard(stage, panel) {
  const { camera, gestures } = stage;
  let stop = -1; // the landing or corner last gone to
  // Each key waits for the frame of the one before, since deck.gl picks from what it has drawn.
  let queue = Promise.resolve();
  const centre = () => camera.projection.centre;

  function slide([right, down], step) {
    camera.moveTo(camera.projection.panned(right * step, down * step));
    gestures.drag(centre());
  }

  function goToStop(step) {
    const corners = stage.data.zones.flatMap(({ polygons }) => polygons.flat(2));
    const { landings, units } = stage.described.scenes[stage.panels.indexOf(panel)];
    const stops = corners.length ? corners : [...landings, ...units].map(({ at }) => at);
    if (gestures.isDragging || !stops.length) return;
    stop = (Math.max(stop + step, -1) + stops.length) % stops.length;
    const [longitude, latitude] = stops[stop];
    camera.moveTo({ ...camera.projection.camera, longitude, latitude });
  }

  const unlessHolding = (action) => () =>
    gestures.isDragging ? gestures.putDown() : action(panel, centre());
  const actions = {
    "+": () => camera.zoom(ZOOM_STEP),
    "=": () => camera.zoom(ZOOM_STEP),
    "-": () => camera.zoom(1 / ZOOM_STEP),
    "0": () => camera.fit(),
    "n": () => goToStop(1),
    "p": () => goToStop(-1),
    "f": () => gestures.finishSketch(),
    " ": unlessHolding((...where) => gestures.pickUp(...where)),
    "enter": unlessHolding((...where) => gestures.click(...where)),
    "escape": () => gestures.clearSketch(),
    "delete": () => gestures.removeCornerAt(panel, centre()),
    "backspace": () => gestures.removeCornerAt(panel, centre()),
  };

  function enqueue(action) {
    queue = queue.then(action).then(() => stage.painted).catch(reportError);
  }

  panel.canvas.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    const action = actions[event.key.toLowerCase()];
    if (event.ctrlKey || event.metaKey || event.altKey || !(arrow || action)) return;
    if (!camera.projection) return;
    event.preventDefault();
    // A held key must not queue up more steps than can be drawn.
    if (event.repeat && stage.isPainting) return;
    enqueue(arrow ? () => slide(arrow, event.shiftKey ? FINE_STEP_PX : STEP_PX) : action);
    enqueue(() => gestures.pointAt(panel, centre()));
  });

  panel.canvas.addEventListener("blur", () => {
    enqueue(() => {
      gestures.putDown();
      stage.controls.hideTip();
    });
  });
}
