import { createId } from '../mash/id.ts'
import type { FactsOf, SettledClip, SettledMash } from '../mash/types.ts'
import { putClips, spareTrackFor } from './add.ts'
import { changeClip } from './change.ts'
import { overlapOf, unlockedClips, type Added, type ClipIds, type FoundClip } from './clips.ts'
import { contentFacts, kindOf } from './kind.ts'
import { toSeconds } from '../mash/time.ts'
import { transitionFrames } from '../scene/scene.ts'

export function canDetachAudio(mash: SettledMash, clip: SettledClip, factsOf?: FactsOf): boolean {
  const audible = contentFacts(mash, clip, factsOf)?.hasAudio === true && !clip.content?.muted
  return audible && kindOf(mash, clip, factsOf) !== 'audio'
}

/** The clip's sound with no picture. Its crossfades become fades, since it leaves its neighbours. */
function soundOf({ clip, track, index }: FoundClip, fps: number): SettledClip {
  const { color, fit, crop, flipX, flipY, ...content } = clip.content ?? {}
  const next = track.clips[index + 1]
  const crossIn = toSeconds(transitionFrames(clip, track.clips[index - 1], fps), fps)
  const crossOut = toSeconds(next ? overlapOf(clip, next, fps) : 0, fps)
  if (crossIn > (content.fadeIn ?? 0)) content.fadeIn = crossIn
  if (crossOut > (content.fadeOut ?? 0)) content.fadeOut = crossOut
  const { label, start, duration } = clip
  const container = { width: 0, height: 0, opacity: 0 }
  return { id: createId(), ...(label && { label }), start, duration, content, container }
}

/** Mutes video clips and puts their sound in clips of its own, on a track beneath. */
export function detachAudio(mash: SettledMash, ids: ClipIds, factsOf?: FactsOf): Added {
  return unlockedClips(mash, ids)
    .filter(({ clip }) => canDetachAudio(mash, clip, factsOf))
    .reduce<Added>(
      (result, found) => {
        const sound = [soundOf(found, mash.fps)]
        const muted = changeClip(result.mash, found.clip.id, { content: { muted: true } })
        const added = putClips(muted, spareTrackFor(muted, sound, factsOf), sound)
        return { mash: added.mash, clipIds: [...result.clipIds, ...added.clipIds] }
      },
      { mash, clipIds: [] },
    )
}
