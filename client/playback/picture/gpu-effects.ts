import { toYuv } from '../../../lib/mash/color.ts'
import { blurSteps } from '../../../lib/paint/primitives.ts'
import type { Primitive } from '../../../lib/scene/types.ts'
import { fitCanvas } from '../canvas.ts'
import { blurTaps, fragmentShaders, vertexShader } from './shaders.ts'

type Pass = [shader: keyof typeof fragmentShaders, values?: readonly number[]]

export interface GpuEffects {
  /** False when it could not be done, and the canvas is as it was. */
  apply(context: CanvasRenderingContext2D, primitives: readonly Primitive[]): boolean
  dispose(): void
}

/** The weight at which the tail of a blur is cut off. */
const faintest = 0.001

/**
 * Each sweep of the recursive blur weighs the pixels behind it by powers of one number. Passes with steps of 1, 8,
 * 64 and so on multiply out to just those weights, so a blur of any size costs few, and its edges are the same.
 */
function blurPasses(sigma: number): Pass[] {
  const lambda = (sigma * sigma) / (2 * blurSteps)
  const decay = (1 + 2 * lambda - Math.sqrt(1 + 4 * lambda)) / (2 * lambda)
  const passes: Pass[] = []
  for (const [across, down] of [
    [1, 0],
    [0, 1],
  ] as const)
    for (let sweep = 0; sweep < 2 * blurSteps; sweep++)
      for (let step = sweep % 2 ? 1 : -1; decay ** Math.abs(step) > faintest; step *= blurTaps)
        passes.push(['decay', [across * step, down * step, decay ** Math.abs(step)]])
  return [['premultiply'], ...passes, ['unpremultiply']]
}

function passesOf(primitive: Primitive): Pass[] {
  if (primitive.kind === 'matrix') return [['matrix', primitive.values]]
  if (primitive.kind === 'convolve') return [['convolve', [...primitive.kernel, primitive.divisor]]]
  if (primitive.kind === 'blur') return blurPasses(primitive.sigma)
  const [, u, v] = toYuv(primitive.color)
  return [['key', [Math.round(u) - 128, Math.round(v) - 128, primitive.similarity, primitive.blend]]]
}

function link(gl: WebGL2RenderingContext, fragmentShader: string): WebGLProgram {
  const program = gl.createProgram()
  for (const [type, source] of [
    [gl.VERTEX_SHADER, vertexShader],
    [gl.FRAGMENT_SHADER, fragmentShader],
  ] as const) {
    const shader = gl.createShader(type)!
    gl.shaderSource(shader, source)
    gl.compileShader(shader)
    gl.attachShader(program, shader)
  }
  gl.linkProgram(program)
  return program
}

/** Effects in WebGL. Undefined where that is missing, or is itself done in software, which plain script beats. */
export function createGpuEffects({ allowSoftware = false } = {}): GpuEffects | undefined {
  const canvas = document.createElement('canvas')
  const gl = canvas.getContext('webgl2', {
    antialias: false,
    depth: false,
    failIfMajorPerformanceCaveat: !allowSoftware,
  })
  if (!gl) return undefined
  const dispose = (): void => gl.getExtension('WEBGL_lose_context')?.loseContext()
  const info = gl.getExtension('WEBGL_debug_renderer_info')
  const isSoftware = /swiftshader|llvmpipe/i.test(
    String(info && gl.getParameter(info.UNMASKED_RENDERER_WEBGL)),
  )
  const hasFloats =
    gl.getExtension('EXT_color_buffer_float') ?? gl.getExtension('EXT_color_buffer_half_float')
  if (!hasFloats || (isSoftware && !allowSoftware)) return void dispose()

  const programs = new Map(Object.entries(fragmentShaders).map(([name, source]) => [name, link(gl, source)]))
  if (![...programs.values()].every((program) => gl.getProgramParameter(program, gl.LINK_STATUS)))
    return void dispose()
  const largest = gl.getParameter(gl.MAX_TEXTURE_SIZE) as number
  const frameBuffer = gl.createFramebuffer()
  const [input, ...targets] = [0, 1, 2].map(() => {
    const texture = gl.createTexture()
    gl.bindTexture(gl.TEXTURE_2D, texture)
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
    return texture
  })
  let allocated = ''

  const run = ([name, values]: Pass, from: WebGLTexture, to?: WebGLTexture): void => {
    const program = programs.get(name)!
    gl.useProgram(program)
    if (values) gl.uniform1fv(gl.getUniformLocation(program, 'p'), [...values])
    gl.bindFramebuffer(gl.FRAMEBUFFER, to ? frameBuffer : null)
    if (to) gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, to, 0)
    gl.bindTexture(gl.TEXTURE_2D, from)
    gl.drawArrays(gl.TRIANGLES, 0, 3)
  }

  return {
    dispose,
    apply(context, primitives) {
      const { width, height } = context.canvas
      if (gl.isContextLost() || Math.max(width, height) > largest) return false
      fitCanvas(canvas, context.canvas)
      if (gl.drawingBufferWidth !== width || gl.drawingBufferHeight !== height) return false
      for (const target of allocated === `${width}x${height}` ? [] : targets) {
        gl.bindTexture(gl.TEXTURE_2D, target)
        gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA16F, width, height, 0, gl.RGBA, gl.HALF_FLOAT, null)
      }
      allocated = `${width}x${height}`
      gl.viewport(0, 0, width, height)
      gl.bindTexture(gl.TEXTURE_2D, input!)
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, context.canvas)
      let latest = input!
      primitives.flatMap(passesOf).forEach((pass, index) => {
        run(pass, latest, targets[index % 2])
        latest = targets[index % 2]!
      })
      run(['present'], latest)
      context.save()
      context.resetTransform()
      context.globalCompositeOperation = 'copy'
      context.drawImage(canvas, 0, 0)
      context.restore()
      return true
    },
  }
}
