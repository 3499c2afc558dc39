import { checkSecret } from '../http/settings.ts'
import { plainText, signToken } from '../http/tokens.ts'
import { numberFlag, parseFlags, usageError } from './command.ts'

export const usage = `Usage: media-masher token USER [--hours N]

Prints a token for USER, signed with MEDIA_MASHER_SECRET. It lasts 24 hours by default.
Send it as "Authorization: Bearer TOKEN", or open the hosted editor at /?token=TOKEN.`

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseFlags(args, { hours: { type: 'string' } }, ['USER'])
  const [user = ''] = positionals
  const hours = numberFlag('hours', values.hours) ?? 24
  if (hours <= 0) throw usageError(`--hours: found ${hours}, but expected a number above 0`)
  if (!plainText.test(user)) throw usageError('USER must be text with no control characters')
  const secret = process.env.MEDIA_MASHER_SECRET
  checkSecret(secret, 'A token needs the secret')
  console.log(await signToken(user, secret, hours * 3600))
}
