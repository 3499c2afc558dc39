import type { Editor } from '../state/editor.ts'
import { viewOf } from '../timeline/view.ts'
import type { CommandId } from './bindings.ts'

type Commands = typeof import('./commands.ts')

let loaded: Commands | undefined
let loading: Promise<Commands> | undefined

export function loadCommands(): Promise<Commands> {
  return (loading ??= import('./commands.ts').then((module) => (loaded = module)))
}

/**
 * Runs a command and reports its failure. Once the commands have loaded this is synchronous, as playing needs:
 * browsers start sound only while a key or a click is being handled.
 */
export function runCommand(editor: Editor, command: CommandId, trackIndex = 0, done?: () => void): void {
  const run = async (): Promise<unknown> => {
    const { commands } = loaded ?? (await loadCommands())
    try {
      return commands[command](editor, trackIndex)
    } finally {
      done?.()
    }
  }
  const running = command === 'addTitle' ? viewOf(editor).holdKeys(run()) : run()
  running.catch((error) => editor.report(error))
}
