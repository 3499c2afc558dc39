import type { SourceKey } from '../../../lib/mash/types.ts'
import { layersIn } from '../../../lib/scene/scene.ts'
import type { Scene } from '../../../lib/scene/types.ts'

/** A picture that a scene shows. A still has no time. */
export interface Want {
  source: SourceKey
  time?: number
}

export function wantKey({ source, time = 0 }: Want): string {
  return `${time} ${source}`
}

export function wantsOf(scene: Scene): Want[] {
  const wants = layersIn(scene.items).flatMap(({ fill, mask }): Want[] => [
    ...(fill.kind === 'source' ? [fill] : []),
    ...(mask.kind === 'image' ? [{ source: mask.source }] : []),
  ])
  return [...new Map(wants.map((want) => [wantKey(want), want])).values()]
}

/** The pictures of a frame that do not follow on from those of the frame before: those at a cut or a loop's end. */
export function freshWants(before: readonly Want[], after: readonly Want[], longestStep: number): Want[] {
  const unused = new Set(before)
  return after.filter(({ source, time = 0 }) => {
    const earlier = [...unused].find((want) => {
      const step = time - (want.time ?? 0)
      return want.source === source && step >= 0 && step <= longestStep
    })
    return !earlier || !unused.delete(earlier)
  })
}
