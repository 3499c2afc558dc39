import type { Rect, Size } from '../../../lib/scene/types.ts'
import { readStill } from '../../media/still.ts'
import { sourcePart, type SourceLayer } from './picture.ts'
import { toYuvaPlanes } from './pixels.ts'
import { rawStream } from './raw.ts'
import { resampled } from './resample.ts'
import type { Sheet, Stage } from './stage.ts'

function planeSizes(size: Size, step: number): Size[] {
  const chroma = { width: size.width / step, height: size.height / step }
  return [{ width: size.width, height: size.height }, chroma, chroma]
}

/**
 * An opaque, upright still that pans or zooms. Rows and columns are sampled apart, in about half the time that
 * `perspective` takes. The picture is scaled to `size`; `cut` is all that shows of that, and `views` what fills the
 * region on each frame.
 */
export function movingStill(
  { fill }: SourceLayer,
  { size, cut, views }: { size: Size; cut: Rect; views: readonly Rect[] },
  region: Rect,
  { assets, sampling, fps }: Stage,
): Sheet {
  const inCut = views.map((view): Rect => {
    const [x, y] = [(view.x - cut.x) / cut.width, (view.y - cut.y) / cut.height]
    const [width, height] = [view.width / cut.width, view.height / cut.height]
    return {
      ...(fill.flipX ? { x: 1 - x, width: -width } : { x, width }),
      ...(fill.flipY ? { y: 1 - y, height: -height } : { y, height }),
    }
  })
  async function* frames(): AsyncGenerator<Uint8Array> {
    const step = cut.width % 2 || cut.height % 2 ? 1 : sampling.step
    const wish = { crop: sourcePart(fill, size, cut), size: { width: cut.width, height: cut.height } }
    const bytes = toYuvaPlanes(await readStill(assets.file(fill.source), wish), cut, step)
    let end = 0
    const planes = planeSizes(cut, step).map((plane) => ({
      ...plane,
      bytes: bytes.subarray(end, (end += plane.width * plane.height)),
    }))
    yield* resampled(planes, inCut, planeSizes(region, sampling.step))
  }
  const stream = rawStream(frames(), { format: sampling.opaque, size: region, fps })
  return { stream, length: views.length, region, opaque: true }
}
