import { toHex } from '../mash/color.ts'
import type { Dissolve, Scene } from '../scene/types.ts'
import type { Context2D, PaintHost } from './context.ts'
import { drawScratch, paintLayer, scratchLike } from './layer.ts'

function paintDissolve(context: Context2D, { from, to, amount }: Dissolve, host: PaintHost): void {
  const sum = scratchLike(context, 'dissolve', host)
  for (const [layers, weight] of [
    [from, 1 - amount],
    [to, amount],
  ] as const) {
    const group = scratchLike(context, 'group', host)
    for (const layer of layers) paintLayer(group, layer, host)
    drawScratch(sum, group, weight, 'lighter')
  }
  drawScratch(context, sum, 1)
}

/** Paints a scene over the whole of the context's canvas, whatever its size. */
export function paintScene(context: Context2D, scene: Scene, host: PaintHost): void {
  const { width, height } = context.canvas
  context.save()
  context.setTransform(1, 0, 0, 1, 0, 0)
  context.fillStyle = toHex(scene.color)
  context.fillRect(0, 0, width, height)
  context.scale(width / scene.width, height / scene.height)
  for (const item of scene.items) {
    if (item.kind === 'layer') paintLayer(context, item, host)
    else paintDissolve(context, item, host)
  }
  context.restore()
}
