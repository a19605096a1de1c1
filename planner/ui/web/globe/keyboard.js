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
  let stop = -1; // the landing or corner last gone to
  let grip = null;
  const centre = () => stage.projection.centre;

  function slide([right, down], step) {
    stage.moveCamera(stage.projection.panned(right * step, down * step));
    if (grip) stage.drag(grip, centre());
  }

  function goToStop(step) {
    const stops = stage.stopsOf(panel);
    if (grip || !stops.length) return;
    stop = (Math.max(stop + step, -1) + stops.length) % stops.length;
    const [longitude, latitude] = stops[stop];
    stage.moveCamera({ ...stage.camera, longitude, latitude });
  }

  function putDown() {
    if (grip) stage.drop(grip);
    grip = null;
  }

  function pickUpOrPutDown() {
    if (grip) return putDown();
    grip = stage.gripAt(panel, centre());
  }

  const actions = {
    "+": () => stage.zoom(ZOOM_STEP),
    "=": () => stage.zoom(ZOOM_STEP),
    "-": () => stage.zoom(1 / ZOOM_STEP),
    "0": () => stage.fit(),
    "n": () => goToStop(1),
    "p": () => goToStop(-1),
    "f": () => stage.finishSketch(),
    " ": pickUpOrPutDown,
    "enter": () => grip ? putDown() : stage.click(panel, centre()),
    "escape": () => stage.clearSketch(),
    "delete": () => stage.removeCornerAt(centre()),
    "backspace": () => stage.removeCornerAt(centre()),
  };

  panel.canvas.addEventListener("keydown", async (event) => {
    const arrow = ARROWS[event.key];
    const action = actions[event.key.toLowerCase()];
    if (event.ctrlKey || event.metaKey || event.altKey || !(arrow || action)) return;
    event.preventDefault();
    if (arrow) slide(arrow, event.shiftKey ? FINE_STEP_PX : STEP_PX);
    else action();
    await stage.painted;
    stage.pointAt(panel, centre());
  });

  panel.canvas.addEventListener("blur", () => {
    putDown();
    stage.hideTip();
  });
}
