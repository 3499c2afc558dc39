import type { Media, SourceKey } from '../../../lib/mash/types.ts'
import type { Editor } from '../../state/editor.ts'
import { Freshness } from './freshness.ts'
import { importFiles, relink } from './importing.ts'
import { Saving } from './saving.ts'
import type { Session } from './session.ts'
import { Uploads } from './uploads.ts'

/** The part of the plugin that an editor with nowhere to save or upload never loads. */
export class Work {
  readonly saving: Saving
  readonly uploads: Uploads
  readonly freshness: Freshness

  constructor(private readonly session: Session) {
    this.saving = new Saving(session)
    this.uploads = new Uploads(session)
    this.freshness = new Freshness(session)
  }

  /** Takes up whatever was left unfinished, until `signal` aborts. */
  run(editor: Editor, signal: AbortSignal): Promise<void> {
    this.uploads.run(signal)
    this.freshness.run(editor, signal)
    // A first title needs the default font, whose host may be down by then.
    const loadFont = (): void => void editor.sources.fonts.load({ text: 'A', font: undefined }, {})
    if (this.session.apiFor('add')?.support('add') === 'request')
      this.session.parts.host.addEventListener('focusin', loadFont, { signal, once: true })
    return this.saving.run(signal)
  }

  /** The server answers again. */
  reconnected(): void {
    this.freshness.reset()
    this.session.editor?.sources.retry()
    this.session.library.changed()
  }

  importFiles(files: File[]): Promise<Media[]> {
    return importFiles(this.session, this.uploads, files)
  }

  relink(source: SourceKey): Promise<void> {
    return relink(this.session, this.uploads, source)
  }
}
