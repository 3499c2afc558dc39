import {
  html,
  nothing,
  type CSSResultGroup,
  type PropertyDeclarations,
  type PropertyValues,
  type TemplateResult,
} from 'lit'
import '../controls/button.ts'
import { controlStyles } from '../controls/styles.ts'
import { tierStyles } from '../theme/calculated.ts'
import { EditorElement } from './editor-element.ts'
import { panelStyles } from './panel-styles.ts'
import { rows, spans, type PanelName, type RowName, type SpanName } from './targets.ts'

export type PanelRow = Partial<Record<SpanName, unknown>>
export type PanelRows = Partial<Record<RowName, PanelRow>>

function isEmpty(content: unknown): boolean {
  return Array.isArray(content) ? content.every(isEmpty) : !content || content === nothing
}

/** Three rows of three spans, each a part and a slot. Empty spans and rows are left out. */
export abstract class Panel extends EditorElement {
  static override styles: CSSResultGroup = [tierStyles, controlStyles, panelStyles]
  static override properties: PropertyDeclarations = { slotted: { attribute: false } }

  /** The slots that the page fills. */
  slotted: readonly string[] = []

  protected abstract readonly name: PanelName

  protected abstract rows(): PanelRows

  /** What sits outside the rows, such as dialogs and file inputs. */
  protected extras(): unknown {
    return nothing
  }

  protected override update(changes: PropertyValues): void {
    this.role = 'group'
    this.ariaLabel = this.phrase(this.name)
    super.update(changes)
  }

  protected override render(): TemplateResult {
    const given = this.rows()
    return html`${rows.map((row) => this.renderRow(row, given[row] ?? {}))}${this.extras()}`
  }

  private slotOr(name: string, content: unknown): unknown {
    return this.slotted.includes(name) ? html`<slot name=${name}></slot>` : content
  }

  private renderRow(row: RowName, given: PanelRow): unknown {
    const name = `${this.name}-${row}`
    const content = this.slotOr(
      name,
      spans.map((span) => {
        const inner = this.slotOr(`${name}-${span}`, given[span])
        return isEmpty(inner) ? nothing : html`<span part="${name}-${span}" data-span=${span}>${inner}</span>`
      }),
    )
    return isEmpty(content) ? nothing : html`<div part=${name} data-row=${row}>${content}</div>`
  }
}
