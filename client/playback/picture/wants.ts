import type { SourceKey } from '../../../lib/mash/types.ts'
import { layersIn } from '../../../lib/scene/scene.ts'
import type { Scene, Size } from '../../../lib/scene/types.ts'

/** A picture that a scene shows. A still has no time. */
export interface Want {
  source: SourceKey
  time?: number
  /** The frame pixels that the whole source would cover. */
  size?: Size
}

export function wantKey({ source, time = 0 }: Want): string {
  return `${time} ${source}`
}

export function wantsOf(scene: Scene): Want[] {
  const wants = new Map<string, Want>()
  // One that is shown twice is wanted whole.
  const add = (want: Want): unknown =>
    wants.set(wantKey(want), wants.has(wantKey(want)) ? { ...want, size: undefined } : want)
  for (const { fill, mask } of layersIn(scene.items)) {
    if (mask.kind === 'image') add({ source: mask.source })
    if (fill.kind !== 'source') continue
    const { source, time, target, crop } = fill
    add({ source, time, size: { width: target.width / crop.width, height: target.height / crop.height } })
  }
  return [...wants.values()]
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
