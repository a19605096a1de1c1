// The Earth behind the cables, wrapped round a globe by WebGL.
//
// A backdrop has a `Projection`, and `render(projection, pictures, ratio)`, which gives a canvas
// for every panel to copy. Panels share one camera, so three globes cost no more than one.
//
// Each picture is stretched over a mesh. The projection that places the cables places its corners
// too, so the two agree at any zoom, however coarse a graphics card's own trigonometry is.

import { GlobeProjection, unitVector } from "./projections.js";

const WEBGL_OPTIONS = { preserveDrawingBuffer: true, antialias: false, depth: false };
// Along each side of a picture. A cell is flat, and this keeps it within a pixel of the sphere.
const MESH_CELLS = 128;
const CORNERS_IN_A_ROW = MESH_CELLS + 1;

const VERTEX_SHADER = `#version 300 es
  in vec3 seen; // across and up the canvas, from -1 to 1, and towards the viewer
  in vec2 inPicture;
  out vec2 at;
  out float outward;
  void main() {
    gl_Position = vec4(seen.xy, 0, 1);
    at = inPicture;
    outward = seen.z;
  }`;
const FRAGMENT_SHADER = `#version 300 es
  precision highp float;
  uniform sampler2D picture;
  in vec2 at;
  in float outward;
  out vec4 colour;
  void main() {
    colour = texture(picture, at);
    if (outward < 0.0) discard; // round the back
  }`;

// The mesh's corners, row by row, as shares of the way across and down a picture.
const CORNERS = Array.from({ length: CORNERS_IN_A_ROW ** 2 }, (_, corner) => [
  (corner % CORNERS_IN_A_ROW) / MESH_CELLS,
  Math.floor(corner / CORNERS_IN_A_ROW) / MESH_CELLS,
]);
// Two triangles for the cell to the lower right of each corner, as the numbers of their corners.
const TRIANGLES = CORNERS.flatMap(([across, down], corner) => {
  if (across === 1 || down === 1) return [];
  const below = corner + CORNERS_IN_A_ROW;
  return [corner, below, corner + 1, corner + 1, below, below + 1];
});

export class GlobeBackdrop {
  Projection = GlobeProjection;
  #gl;
  #shown = "";
  #prepared = new Map(); // by a picture's id: { url, texture, vectors }

  // Return a backdrop, or null if this browser has no WebGL that works.
  // It calls `onFailure` if the graphics card gives up later.
  static create(onFailure) {
    const gl = document.createElement("canvas").getContext("webgl2", WEBGL_OPTIONS);
    const program = gl && linkedProgram(gl);
    if (!program) return null;
    gl.canvas.addEventListener("webglcontextlost", onFailure);
    return new GlobeBackdrop(gl, program);
  }

  constructor(gl, program) {
    this.#gl = gl;
    gl.useProgram(program);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, new Uint16Array(TRIANGLES), gl.STATIC_DRAW);
    bindAttribute(gl, program, "inPicture", 2);
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(CORNERS.flat()), gl.STATIC_DRAW);
    bindAttribute(gl, program, "seen", 3); // Its buffer stays bound, and every frame refills it.
  }

  render(projection, pictures, ratio) {
    const gl = this.#gl;
    const { camera, width, height } = projection;
    const wanted = JSON.stringify([camera, width, height, ratio, pictures.map(({ url }) => url)]);
    if (wanted === this.#shown) return gl.canvas;
    this.#shown = wanted;

    gl.canvas.width = Math.round(width * ratio);
    gl.canvas.height = Math.round(height * ratio);
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clear(gl.COLOR_BUFFER_BIT);
    for (const picture of pictures) {
      const { texture, vectors } = this.#prepare(picture);
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.bufferData(gl.ARRAY_BUFFER, projection.meshOf(vectors), gl.STREAM_DRAW);
      gl.drawElements(gl.TRIANGLES, TRIANGLES.length, gl.UNSIGNED_SHORT, 0);
    }
    return gl.canvas;
  }

  // Return a picture's texture, and the unit vectors of its mesh's corners.
  #prepare({ id, url, bitmap, bounds: [west, south, east, north] }) {
    const earlier = this.#prepared.get(id);
    if (earlier?.url === url) return earlier;
    if (earlier) this.#gl.deleteTexture(earlier.texture);
    const vectors = CORNERS.map(([across, down]) =>
      unitVector([west + across * (east - west), north - down * (north - south)])
    );
    const prepared = { url, texture: textureOf(this.#gl, bitmap), vectors };
    this.#prepared.set(id, prepared);
    return prepared;
  }
}

function linkedProgram(gl) {
  const program = gl.createProgram();
  const sources = [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]];
  for (const [kind, source] of sources) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  return gl.getProgramParameter(program, gl.LINK_STATUS) ? program : null;
}

// Bind a new buffer, from which a shader's input takes `size` numbers for each corner.
function bindAttribute(gl, program, name, size) {
  const location = gl.getAttribLocation(program, name);
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.enableVertexAttribArray(location);
  gl.vertexAttribPointer(location, size, gl.FLOAT, false, 0, 0);
}

function textureOf(gl, bitmap) {
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, bitmap);
  gl.generateMipmap(gl.TEXTURE_2D); // Smaller copies, so that a distant coast does not shimmer.
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
  return texture;
}
