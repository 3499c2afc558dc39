import type { FrameRange } from '../../../lib/mash/time.ts'
import type { SettledMash } from '../../../lib/mash/types.ts'
import { sceneAt } from '../../../lib/scene/scene.ts'
import type { Scene } from '../../../lib/scene/types.ts'
import type { Assets } from '../assets.ts'
import { roundNumbers } from '../parts.ts'
import { visibleScene } from './visibility.ts'

/** A mash at one output's size and rate, with its files. */
export interface Reel {
  mash: SettledMash
  assets: Assets
}

export function visibleAt({ mash, assets }: Reel, frame: number): Scene {
  return visibleScene(sceneAt(mash, frame, assets.factsOf), assets.factsOf)
}

/** The scenes to draw, rounded as they are for a cache key, so that equal keys mean equal pictures. */
export function scenesOf(reel: Reel, { start, end }: FrameRange): Scene[] {
  return Array.from(
    { length: end - start },
    (_, at) => JSON.parse(JSON.stringify(visibleAt(reel, start + at), roundNumbers)) as Scene,
  )
}
