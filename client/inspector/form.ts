import { css, html, nothing, type CSSResultGroup, type PropertyValues, type TemplateResult } from 'lit'
import { messageOf } from '../../lib/errors.ts'
import { controlStyles } from '../controls/styles.ts'
import { EditorElement } from '../shell/editor-element.ts'
import type { Gesture, Operation } from '../state/store.ts'

/** What the controls of one row do. An operation that throws shows its message under the row. */
export interface Actions {
  edit(operation: Operation): void
  /** Edits as the user types, in one undo step. */
  type(operation: Operation): void
  /** Edits as the user drags, in one undo step. */
  drag(operation: Operation): void
  /** Ends typing or dragging. */
  finish(): void
}

const formStyles = css`
  :host,
  fieldset,
  .rows {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--pad-control-pix);
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
    background: none;
  }
  .row,
  .row > label {
    display: flex;
    flex: 1;
    align-items: center;
    gap: var(--pad-button-pix);
    min-width: 0;
  }
  .name {
    flex: 1;
    min-width: 0;
    color: var(--mm-muted);
    overflow-wrap: anywhere;
  }
  .row :is(select, [type='text']) {
    width: 62%;
    text-overflow: ellipsis;
  }
  .row select {
    padding-inline: 2px 0;
  }
  .row .hex {
    width: 6.9em;
  }
  [type='color'] {
    flex: none;
    width: var(--height-control);
  }
  .number {
    position: relative;
    width: 6.4em;
    direction: ltr;
  }
  .number input {
    width: 100%;
    padding-right: 1.8em;
    appearance: textfield;
    text-align: right;
    font-variant-numeric: tabular-nums;
  }
  ::-webkit-inner-spin-button {
    display: none;
  }
  .number span {
    position: absolute;
    top: 50%;
    right: 0;
    width: 1.8em;
    translate: 0 -50%;
    color: var(--mm-muted);
    font-size: 0.85em;
    text-align: center;
    pointer-events: none;
  }
  p {
    margin: 0;
    overflow-wrap: anywhere;
  }
  .fault {
    color: var(--mm-danger);
  }
`

/** Rows of controls that edit the mash. */
export abstract class Form extends EditorElement {
  static override styles: CSSResultGroup = [controlStyles, formStyles]

  /** The phrase that names this form's edits. */
  protected abstract readonly editName: string

  private rowCount = 0
  private fault?: { row: number; message: string }
  private gesture?: Gesture

  /** A row, which gets its actions and the place for their messages. */
  row(content: (actions: Actions) => unknown): TemplateResult {
    const row = this.rowCount++
    const { store } = this.editor
    const attempt = (act: () => unknown): void =>
      this.whenReady(() => {
        try {
          act()
          this.fault = undefined
        } catch (error) {
          this.fault = { row, message: messageOf(error) }
        }
        this.requestUpdate()
      })
    const actions: Actions = {
      edit: (operation) => attempt(() => store.edit(this.editName, operation)),
      type: (operation) => attempt(() => store.edit(this.editName, operation, { merge: `row ${row}` })),
      drag: (operation) => attempt(() => (this.gesture ??= store.begin(this.editName)).update(operation)),
      finish: () => this.whenReady(() => this.finish()),
    }
    const fault = this.fault?.row === row && this.fault.message
    return html`${content(actions)}${fault ? html`<p class="fault" role="alert">${fault}</p>` : nothing}`
  }

  /** A form whose operations load on first use holds its actions back here, in order. */
  protected whenReady(act: () => void): void {
    act()
  }

  protected override connected(): void {
    this.onkeydown = (event) => {
      if (event.key !== 'Escape' || !this.gesture) return
      event.stopPropagation()
      this.gesture.cancel()
    }
    this.untilRemoved(() => this.finish())
    this.untilRemoved(
      this.editor.store.subscribe(({ kind }) => {
        // A value that is typed but not yet entered belongs to what was selected until now.
        const focused = this.shadowRoot?.activeElement
        if (kind === 'select' && focused instanceof HTMLInputElement) focused.blur()
        if (this.fault && kind !== 'amend') {
          this.fault = undefined
          this.requestUpdate()
        }
      }),
    )
  }

  private finish(): void {
    this.gesture?.commit()
    this.gesture = undefined
    this.editor.store.endMerge()
    this.requestUpdate()
  }

  protected override willUpdate(_changes: PropertyValues): void {
    this.rowCount = 0
  }
}
