import type { SettledClip, SettledMash, SettledTrack } from '../../lib/mash/types.ts'

/** Pixels that the theme's variables come to. */
export interface Sizes {
  /** A row of clips with previews, and one of text and colour alone. */
  row: number
  slimRow: number
  preview: number
  /** The widths of the track heads and of the tracks beside them, and the height beneath the ruler. */
  head: number
  width: number
  height: number
}

export interface Row {
  track: SettledTrack
  index: number
  top: number
  height: number
  slim: boolean
}

/** Pixels above and below the rows, where a drop makes a new track. */
export const margin = 14

function isSlim({ clips, captions }: SettledTrack): boolean {
  const plain = ({ content }: SettledClip): boolean => !content?.mediaId && !content?.src
  return captions !== undefined || (clips.length > 0 && clips.every(plain))
}

/** From the top track down. Heights go by `steady`, so that rows stay under the pointer during a gesture. */
export function rowsOf(mash: SettledMash, steady: SettledMash, sizes: Sizes): Row[] {
  const before = new Map(steady.tracks.map((track) => [track.id, track]))
  let top = margin
  return [...mash.tracks.entries()].reverse().map(([index, track]) => {
    const slim = !track.dense && isSlim(before.get(track.id) ?? track)
    const height = slim ? sizes.slimRow : sizes.row
    top += height
    return { track, index, top: top - height, height, slim }
  })
}

/** The index of the track at a height: the number of tracks above them all, and -1 below. */
export function trackAt(rows: readonly Row[], y: number): number {
  return y < margin ? rows.length : (rows.find(({ top, height }) => y < top + height)?.index ?? -1)
}
