import { clipFrames } from '../../lib/mash/time.ts'
import { addItem } from '../state/add-item.ts'
import type { Item } from '../state/drag.ts'
import type { Editor } from '../state/editor.ts'

/** Adds the first item at the playhead, and each of the others after the one before. */
export async function addInTurn(editor: Editor, items: readonly Item[]): Promise<void> {
  let frame: number | undefined
  for (const item of items) {
    const added = (await addItem(editor, item, { frame })) && editor.store.selected[0]
    if (added) frame = clipFrames(added.clip, editor.store.mash.fps).end
  }
}
