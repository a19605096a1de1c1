// deck.gl's shaders, told in advance what Landfall never varies.
//
// Each shader holds every projection that deck.gl has, and picks one as it runs. With no graphics
// card, compiling them all is most of the wait for the first globe. Given constants, the compiler
// drops the branches that cannot be taken. A name that deck.gl has changed matches nothing, which
// costs only time.

const CONSTANTS = {
  // framing.js stops the zoom before deck.gl would swap the globe for a flat map.
  "project.projectionMode": "PROJECTION_MODE_GLOBE",
  "project.coordinateSystem": "COORDINATE_SYSTEM_LNGLAT",
  "bitmap.coordinateConversion": "0.0", // The pictures are in plain degrees.
};

export function specialiseShaders(gl) {
  const setSource = gl.shaderSource.bind(gl);
  gl.shaderSource = (shader, source) => setSource(shader, specialised(source));
}

function specialised(source) {
  return source.replace(/\b\w+\.\w+\b/g, (name) => CONSTANTS[name] ?? name);
}
