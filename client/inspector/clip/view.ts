import { changeClip, type ClipChange } from '../../../lib/edit/change.ts'
import type { FoundClip } from '../../../lib/edit/clips.ts'
import { putMedia } from '../../../lib/edit/media.ts'
import { findMedia } from '../../../lib/mash/sources.ts'
import type { Media, SettledMash } from '../../../lib/mash/types.ts'
import type { Operation } from '../../state/store.ts'
import type { Form } from '../form.ts'

/** Those of the selected clips that a section applies to. */
export interface View {
  form: Form
  clips: readonly FoundClip[]
  /** The mash's media and the rest of what the user has. */
  library: readonly Media[]
}

export interface Section {
  /** A phrase id. */
  title: string
  /** For the bar that jumps to it. A section without one lies just below another. */
  icon?: string
  appliesTo(found: FoundClip, form: Form): boolean
  rows(view: View): unknown
  /** Whether it starts open; it does by default. */
  opens?(view: View): boolean
  reset?(view: View): Operation
}

/** The value that all the clips have, or undefined when they differ. */
export function shared<Value>(
  { clips }: Pick<View, 'clips'>,
  read: (found: FoundClip) => Value,
): Value | undefined {
  const values = new Set(clips.map(read))
  return values.size === 1 ? [...values][0] : undefined
}

export function forEach(
  { clips }: Pick<View, 'clips'>,
  operation: (mash: SettledMash, found: FoundClip) => SettledMash,
): (mash: SettledMash) => SettledMash {
  return (mash) => clips.reduce(operation, mash)
}

export function changeAll(
  { clips }: Pick<View, 'clips'>,
  change: ClipChange,
): (mash: SettledMash) => SettledMash {
  const ids = clips.map(({ clip }) => clip.id)
  return (mash) => changeClip(mash, ids, change)
}

/** Lists the library's media object in the mash, along with an edit that names it. */
export function withMedia(view: View, id: string, operation: (mash: SettledMash) => SettledMash): Operation {
  const media = view.library.find((item) => item.id === id)
  return (mash) => operation(media && !findMedia(mash, id) ? putMedia(mash, media) : mash)
}
