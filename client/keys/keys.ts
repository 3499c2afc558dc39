import type { Editor } from '../state/editor.ts'
import { viewOf, type View } from '../timeline/view.ts'
import { commandFor, type CommandId } from './bindings.ts'
import { loadCommands, runCommand } from './run.ts'

const untypedInputs =
  'input:is([type=range], [type=checkbox], [type=radio], [type=color], [type=file]), select'
const pressable = 'button, summary, a[href], input, select, [role=button], [role=tab]'

/** Commands that make sense many times a second, while a key is held. */
const repeatable = /^(previous|next|second|undo|redo|zoom(In|Out)|extend|select(Next|Prev))|Earlier$|Later$/

function isTyping(target: HTMLElement): boolean {
  return target.isContentEditable || (target.matches('input, textarea') && !target.matches(untypedInputs))
}

/** Whether the focused element has its own use for a command's key. */
function isOwnKey(target: HTMLElement, command: CommandId, clicked: boolean): boolean {
  if (command === 'save') return false
  if (isTyping(target)) return true
  if (command === 'editClip') return target.matches(pressable)
  // After a click on a button, Space means play. After Tab it means that button.
  if (command === 'togglePlay') return target.matches(pressable) && (!clicked || target.matches('select'))
  return target.matches(untypedInputs) && command !== 'undo' && command !== 'redo'
}

/** Keeps a key for the text box that is about to get the focus, and says whether it did. */
function typeAhead(view: View, event: KeyboardEvent): boolean {
  const { key } = event
  const letters = view.typed === undefined ? undefined : [...view.typed]
  if (!letters || event.metaKey || (event.ctrlKey && !event.altKey)) return false
  if (key === 'Backspace') letters.pop()
  else if (key === 'Enter') letters.push('\n')
  else if ([...key].length === 1) letters.push(key)
  else return false
  view.typed = letters.join('')
  event.preventDefault()
  return true
}

/** Makes the keys work while focus is inside `element`, and announces edits. It returns the function that ends this. */
export function attachKeys(element: HTMLElement, editor: Editor): () => void {
  const attached = new AbortController()
  const listening = { signal: attached.signal }
  let clicked = false

  const pressed = (event: KeyboardEvent): void => {
    if (typeAhead(viewOf(editor), event)) return
    const command = event.defaultPrevented || event.isComposing ? undefined : commandFor(event)
    const path = event.composedPath() as HTMLElement[]
    const target = path[0] as HTMLElement
    if (!command || path.slice(0, path.indexOf(element)).some(({ localName }) => localName === 'dialog'))
      return
    if (command === 'deselect' && isTyping(target) && !element.contains(target)) {
      event.preventDefault()
      return viewOf(editor).request('focus')
    }
    if (isOwnKey(target, command, clicked)) return
    // With nothing to deselect, Escape is the page's: it may close a dialog that holds the editor.
    if ((command === 'deselect' || command === 'editClip') && !editor.store.selection.length) return
    event.preventDefault()
    if (!event.repeat || repeatable.test(command)) runCommand(editor, command)
  }
  const prepare = (): void => void loadCommands().catch((error) => editor.report(error))
  // A click on a part that takes no focus would otherwise leave the keys dead.
  const keepFocus = (): void => {
    if (document.activeElement === document.body) viewOf(editor).request('focus')
  }
  element.addEventListener('keydown', pressed, listening)
  element.addEventListener('pointerdown', () => (clicked = true), { ...listening, capture: true })
  element.addEventListener('click', keepFocus, listening)
  element.addEventListener('keyup', ({ key }) => (clicked &&= key !== 'Tab'), listening)
  element.addEventListener('focusin', prepare, listening)

  const unwatch = viewOf(editor).subscribe((request) => {
    if (request !== 'showKeys') return
    import('./help.ts').then(
      ({ showKeys }) => showKeys(element),
      (error) => editor.report(error),
    )
  })
  const unsubscribe = editor.store.subscribe((change) => {
    if (!change.committed) return
    let focused = element
    while (focused.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement as HTMLElement
    // A screen reader already echoes typing.
    if (!isTyping(focused))
      loadCommands().then(
        ({ announceEdit }) => announceEdit(editor, change),
        () => {},
      )
  })
  return () => {
    attached.abort()
    unwatch()
    unsubscribe()
  }
}
