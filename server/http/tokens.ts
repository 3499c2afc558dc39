import { errors, jwtVerify, SignJWT } from 'jose'
import { HttpError } from './errors.ts'

/** Ids and names are kept as text, which a control character or half of a surrogate pair would not survive. */
export const plainText = /^[^\p{Cc}\p{Cs}]+$/u

export function signToken(user: string, secret: string, seconds: number): Promise<string> {
  return new SignJWT()
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .setSubject(user)
    .setIssuedAt()
    .setExpirationTime(Math.ceil(Date.now() / 1000 + seconds))
    .sign(Buffer.from(secret))
}

/** The user that a JWT names. It must be signed with HS256, and have `sub` and `exp`. */
export async function verifyToken(token: string | undefined, secret: string): Promise<string> {
  if (!token)
    throw new HttpError(401, 'unauthorized', 'This server needs a token, as "Authorization: Bearer TOKEN"')
  const refuse = (reason: string): HttpError =>
    new HttpError(401, 'unauthorized', `The token is not valid: ${reason}`)
  const options = { algorithms: ['HS256'], requiredClaims: ['sub', 'exp'] }
  const { payload } = await jwtVerify(token, Buffer.from(secret), options).catch((error: Error) => {
    if (error instanceof errors.JWTExpired) throw new HttpError(401, 'token_expired', 'The token has expired')
    throw refuse(error.message)
  })
  // Sites often pass their numeric ids as they are.
  const user = Number.isSafeInteger(payload.sub) ? String(payload.sub) : payload.sub
  if (typeof user !== 'string' || !plainText.test(user)) throw refuse('its "sub" must be the id of a user')
  return user
}
