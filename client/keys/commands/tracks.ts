import { addTrack, changeTrack, moveTrack, removeTrack } from '../../../lib/edit/tracks.ts'
import type { SettledMash, SettledTrack } from '../../../lib/mash/types.ts'
import type { Command } from './shared.ts'

function onTrack(
  name: string,
  change: (mash: SettledMash, track: SettledTrack, index: number) => SettledMash,
): Command {
  return ({ store }, index) =>
    store.edit(name, (mash) => {
      const track = mash.tracks[index]
      return track ? change(mash, track, index) : mash
    })
}

function toggle(flag: 'hidden' | 'muted' | 'locked' | 'dense'): Command {
  return onTrack('changeTrack', (mash, track) =>
    changeTrack(mash, track.id, { [flag]: !track[flag] || undefined }),
  )
}

export const trackCommands = {
  addTrack: ({ store }) => store.edit('addTrack', (mash) => addTrack(mash)),
  removeTrack: onTrack('removeTrack', (mash, { id }) => removeTrack(mash, id)),
  moveTrackUp: onTrack('moveTrackUp', (mash, { id }, index) => moveTrack(mash, id, index + 1)),
  moveTrackDown: onTrack('moveTrackDown', (mash, { id }, index) => moveTrack(mash, id, index - 1)),
  hideTrack: toggle('hidden'),
  muteTrack: toggle('muted'),
  lockTrack: toggle('locked'),
  denseTrack: toggle('dense'),
} satisfies Record<string, Command>
