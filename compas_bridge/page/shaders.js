// The lamps follow the camera, as in the pictures.

const PALETTE_WIDTH = 1024;

const VERTEX_SHADER = `#version 300 es
  uniform mat4 matrix;
  uniform sampler2D palette;
  uniform vec3 eye;
  uniform float nudge;
  layout(location = 0) in vec3 position;
  layout(location = 1) in vec3 normal;
  layout(location = 2) in float panel;
  out vec3 sight, outward;
  out vec4 paint;
  void main() {
    int index = int(panel);
    paint = texelFetch(palette, ivec2(index % ${PALETTE_WIDTH}, index / ${PALETTE_WIDTH}), 0);
    sight = eye - position;
    outward = normal;
    gl_Position = matrix * vec4(position + nudge * normalize(sight), 1);
  }`;

const FRAGMENT_SHADER = `#version 300 es
  precision highp float;
  uniform mat3 axes;
  uniform vec4 ink;
  uniform bool isShadow;
  uniform float stripes;
  in vec3 sight, outward;
  in vec4 paint;
  out vec4 colour;
  void main() {
    if (ink.a > 0.0) {
      // The ground has no use for normals, so their length says how dark it is.
      colour = vec4(ink.rgb, 1) * ink.a * (isShadow ? length(outward) / 255.0 : 1.0);
      return;
    }
    vec3 view = normalize(sight), n = normalize(outward) * (gl_FrontFacing ? 1.0 : -1.0);
    if (stripes > 0.0) {
      // The skin mirrors rings around the camera's up axis. Where they crowd within a pixel, they blur to grey.
      float phase = stripes * acos(clamp(dot(reflect(-view, n), axes[1]), -1.0, 1.0)) / radians(180.0);
      float wave = abs(2.0 * fract(phase + 0.25) - 1.0) - 0.5;
      colour = vec4(vec3(mix(0.12, 0.94, clamp(0.5 + wave / (2.0 * fwidth(phase) + 1e-6), 0.0, 1.0))), 1);
      return;
    }
    vec3 key = axes * normalize(vec3(-0.45, 0.7, 0.55)), fill = axes * normalize(vec3(0.8, -0.1, 0.6));
    float light = 0.72 + 0.28 * dot(n, key) + 0.07 * dot(n, fill) + 0.05 * abs(dot(n, view));
    vec3 lit = paint.rgb * min(light, 1.0) * (gl_FrontFacing ? 1.0 : 0.86);
    colour = vec4(mix(lit, vec3(1), 0.16 * pow(max(dot(n, normalize(view + key)), 0.0), 24.0)), 1);
  }`;

function linkedProgram(gl) {
  const program = gl.createProgram();
  for (const [type, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
    const shader = gl.createShader(type);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program));
  return program;
}
