import type { PaintHost, TextPainter } from '../../../lib/paint/context.ts'
import { createContext, fitCanvas } from '../canvas.ts'
import { Recent } from '../files/recent.ts'
import { createGpuEffects, type GpuEffects } from './gpu-effects.ts'

const mostScratchCanvases = 8
const mostPaths = 64

/** The browser's side of painting, but for the pictures, which differ from frame to frame. */
export function createHost(text: TextPainter): Omit<PaintHost, 'picture'> & { dispose(): void } {
  const scratches = new Recent<CanvasRenderingContext2D>(mostScratchCanvases)
  const paths = new Recent<Path2D>(mostPaths)
  let gpu: GpuEffects | false | undefined
  const gpuEffects = (): GpuEffects | false => (gpu ??= createGpuEffects() ?? false)
  return {
    text,
    scratch(purpose, size) {
      // Layers with effects differ in size within one frame.
      const key = purpose === 'effects' ? `${size.width}x${size.height}` : purpose
      const context =
        scratches.get(key) ??
        scratches.set(
          key,
          createContext(size, { willReadFrequently: purpose === 'effects' && !gpuEffects() }),
        )
      fitCanvas(context.canvas, size)
      context.resetTransform()
      context.clearRect(0, 0, size.width, size.height)
      return context
    },
    path: (data) => paths.get(data) ?? paths.set(data, new Path2D(data)),
    applyEffects(context, primitives) {
      const effects = gpuEffects()
      return effects && effects.apply(context as CanvasRenderingContext2D, primitives)
    },
    dispose() {
      scratches.clear()
      if (gpu) gpu.dispose()
    },
  }
}
