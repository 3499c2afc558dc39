import type { EndpointRequest } from '../../../lib/api/options.ts'
import { assetUrl } from '../../shell/asset-url.ts'
import { nameOf, requestJson } from '../request.ts'
import { isPassing, pause } from './network.ts'
import { Records } from './records.ts'
import type { Session } from './session.ts'

type ApisRequest = string | EndpointRequest

/** The Apis plugin does not say why it got nothing. A refusal, such as after signing out, is no outage. */
export function isOutOfReach(request: ApisRequest): Promise<boolean> {
  const init = typeof request === 'string' ? {} : request.init
  return requestJson(assetUrl(nameOf(request)), init).then(() => false, isPassing)
}

/** Asks for the list of APIs until it comes, and then carries on with them. */
export async function awaitApis(session: Session, request: ApisRequest, signal: AbortSignal): Promise<void> {
  for (let attempt = 1; await isOutOfReach(request); attempt++) {
    await pause(attempt, signal)
    if (signal.aborted) return
  }
  const { apis } = session.parts
  await apis.fetch(request)
  const { edits, library, records } = session
  const owner = session.ownerAmong(apis.apis())
  const wasNobodys = !session.local && records.owner === session.ownerAmong(session.apis)
  // Otherwise what is open is another user's, and must not be saved as this one's.
  if (owner !== records.owner && !wasNobodys) return
  session.apis = apis.apis()
  session.awaited = undefined
  if (owner !== records.owner) {
    session.records = new Records(owner)
    const edit = edits.current
    if (edit) await edits.write(edit)
    if (edit && !edit.atRisk) await records.remove('draft', edit.draftId).catch(() => {})
    await library.loadFiles()
  }
  session.lastOwner = owner
  session.editor?.sources.retry()
  library.changed()
}
