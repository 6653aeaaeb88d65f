// Other libraries accept what didstream signs and open what it seals, and didstream theirs.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { createJWT, createMultisignatureJWT, EdDSASigner, ES256KSigner, ES256Signer, verifyJWT } from 'did-jwt'
import { createVerifiableCredentialJwt, normalizeCredential, verifyCredential } from 'did-jwt-vc'
import { Resolver } from 'did-resolver'
import { DID } from 'dids'
import { CompactEncrypt, FlattenedSign, flattenedVerify, generalDecrypt, importJWK } from 'jose'
import { Ed25519Provider } from 'key-did-provider-ed25519'
import { getResolver } from 'key-did-resolver'
import { CID } from 'multiformats/cid'

const launcher = fileURLToPath(new URL('../../didstream', import.meta.url))
const folder = mkdtempSync(join(tmpdir(), 'didstream-interop-'))
after(() => rmSync(folder, { recursive: true }))

const text = (input) => (typeof input === 'string' ? input : JSON.stringify(input))
const didstream = (input, ...args) => execFileSync(launcher, args, { input: text(input), encoding: 'utf8', stdio: 'pipe' }).trim()
const verdict = (token, ...args) => JSON.parse(didstream(token, 'verify', '--offline', '-', ...args))

const documents = new Map()
const resolver = new Resolver({
  ...getResolver(),
  example: async (did) => ({ didResolutionMetadata: {}, didDocument: documents.get(did), didDocumentMetadata: {} }),
})

function publish(document) {
  documents.set(document.id, document)
  const file = join(folder, `${documents.size}.json`)
  writeFileSync(file, JSON.stringify(document))
  return file
}

function keygen(name, alg, did) {
  const file = join(folder, name)
  const document = JSON.parse(didstream('', 'keygen', file, '--alg', alg, '--did', did))
  const jwk = JSON.parse(readFileSync(file))
  const secret = new Uint8Array(Buffer.from(jwk.d, 'base64url'))
  const signer = { EdDSA: EdDSASigner, ES256: ES256Signer, ES256K: ES256KSigner, 'ES256K-R': (key) => ES256KSigner(key, true) }[alg](secret)
  return { file, document, jwk, secret, signer, alg, did: document.id }
}

for (const [alg, method] of [['EdDSA', 'did:key'], ['ES256', 'did:example:p256'], ['ES256K', 'did:example:k1']]) {
  test(`did-jwt and did-jwt-vc, with ${alg}`, async () => {
    const key = keygen(alg, alg, method)
    const known = ['--resolutions', publish(key.document)]

    const answer = didstream('', 'sign', '--key', key.file, '--audience', 'did:example:shop', '--nonce', 'n')
    assert.equal((await verifyJWT(answer, { resolver, audience: 'did:example:shop', proofPurpose: 'authentication' })).payload.nonce, 'n')
    const ours = didstream({ id: 'did:example:ada', level: 'gold' }, 'sign', '--key', key.file, '--as', 'credential', '-')
    assert.deepEqual((await verifyCredential(ours, resolver)).verifiableCredential.credentialSubject, { id: 'did:example:ada', level: 'gold' })

    assert.equal(verdict(await createJWT({ n: 1 }, { issuer: key.did, signer: key.signer }, { alg }), ...known).claims.n, 1)
    const vc = { '@context': ['https://www.w3.org/2018/credentials/v1'], type: ['VerifiableCredential'], credentialSubject: { level: 'gold' } }
    assert.equal(verdict(await createVerifiableCredentialJwt({ sub: 'did:example:ada', nbf: 1, vc }, key), ...known).format, 'vc-jwt')

    // The JSON that Veramo's agents pass around, of a JWT of their own and of another's.
    const named = { ...vc, issuer: { id: key.did, name: 'Club' }, issuanceDate: '2020-01-01T00:00:00Z' }
    const signed = [await createVerifiableCredentialJwt(named, key), await createJWT({ vc: { ...named, name: 'Card' } }, { issuer: key.did, signer: key.signer }, { alg })]
    for (const jwt of signed) assert.equal(verdict(normalizeCredential(jwt), ...known).status, 'valid')
  })
}

for (const alg of ['EdDSA', 'ES256']) {
  test(`jose, with a signed event under ${alg}`, async () => {
    const { file, jwk } = keygen(`event-${alg}`, alg, 'did:key')
    const { d, ...publicJwk } = jwk
    const value = Buffer.from([0, 0xff, 0x80, 0x0a])
    const keyHash = createHash('sha256').update('42').digest('base64url')

    writeFileSync(join(folder, 'value'), value)
    const [header, payload, signature] = didstream('', 'sign', '--key', file, '--detached', '--record-key', '42', join(folder, 'value')).split('.')
    assert.equal(payload, '')
    const ours = await flattenedVerify({ protected: header, payload: value.toString('base64url'), signature }, await importJWK(publicJwk, alg))
    assert.deepEqual([ours.protectedHeader.typ, ours.protectedHeader['key#S256']], ['event+jws', keyHash])

    const theirs = await new FlattenedSign(value)
      .setProtectedHeader({ alg, typ: 'event+jws', kid: jwk.kid, 'key#S256': keyHash, jti: 'a' })
      .sign(await importJWK(jwk, alg))
    const record = { key: '42', valueBase64: value.toString('base64'), headers: { signature: `${theirs.protected}..${theirs.signature}` } }
    const { status, claims } = JSON.parse(didstream(record, 'verify', '--offline', '--token-from', 'header:signature', '--requests', '-'))
    assert.deepEqual([status, claims], ['valid', { jti: 'a' }])
  })
}

// did-jwt takes conditions only under ES256K-R.
test('did-jwt, with two signers of three', async () => {
  const did = 'did:example:board'
  const issuer = `${did}#owner`
  const keys = [0, 1, 2].map((n) => keygen(`member${n}`, 'ES256K-R', did))
  const members = keys.map((key, n) => ({ weight: 1, condition: { ...key.document.verificationMethod[0], id: `${did}#k${n}` } }))
  const owner = { id: issuer, controller: did, type: 'ConditionalProof2022', threshold: 2, conditionWeightedThreshold: members }
  const known = publish({ id: did, verificationMethod: [owner], authentication: [issuer] })

  const once = didstream({ n: 1 }, 'sign', '--key', keys[0].file, '--kid', `${did}#k0`, '--issuer', issuer, '-')
  await assert.rejects(verifyJWT(once, { resolver }))
  const twice = didstream(once, 'sign', '--key', keys[2].file, '--kid', `${did}#k2`, '--as', 'cosignature', '-')
  assert.equal((await verifyJWT(twice, { resolver })).verified, true)

  const theirs = await createMultisignatureJWT({ n: 2 }, {}, keys.slice(1).map(({ signer, alg }) => ({ issuer, signer, alg })))
  assert.equal(verdict(theirs, '--resolutions', known).claims.n, 2)
})

test('dids, signing and sealing', async () => {
  const key = keygen('ceramic', 'EdDSA', 'did:key')
  const peer = new DID({ provider: new Ed25519Provider(key.secret), resolver: getResolver() })
  assert.equal(await peer.authenticate(), key.did)
  const link = 'bafyreigbtj4x7ip5legnfznufuopl4sg4knzc2cof6duas4b3q2fy6swua'
  const written = { n: -1.5, text: 'é'.repeat(5000), prev: { '/': link }, raw: { '/': { bytes: 'AQID' } } }
  const data = { ...written, prev: CID.parse(link), raw: new Uint8Array([1, 2, 3]) }

  const ours = JSON.parse(didstream(written, 'sign', '--key', key.file, '--as', 'dag-jws', '-'))
  assert.equal((await peer.verifyJWS(ours.jws)).didResolutionResult.didDocument.id, key.did)
  const theirs = await peer.createDagJWS(data)
  assert.equal(ours.jws.payload, theirs.jws.payload)
  assert.deepEqual(verdict({ jws: theirs.jws, linkedBlock: Buffer.from(theirs.linkedBlock).toString('base64') }).claims, written)

  const sealed = (input, ...args) => JSON.parse(didstream(input, 'encrypt', '--to', key.did, ...args, '-'))
  assert.equal(Buffer.from(await peer.decryptJWE(sealed('a token'))).toString(), 'a token')
  assert.equal((await peer.decryptDagJWE(sealed(written, '--ipld'))).prev.toString(), link)
  assert.equal(didstream(await peer.createJWE(Buffer.from('a token'), [key.did]), 'decrypt', '--key', key.file, '-'), 'a token')
  assert.deepEqual(JSON.parse(didstream(await peer.createDagJWE(data, [key.did]), 'decrypt', '--key', key.file, '-')), written)
  assert.deepEqual(verdict(await peer.createDagJWE(theirs, [key.did]), '--decryption-keys', key.file, '--decrypted-claims').claims, written)
})

test('jose, sealing', async () => {
  const key = keygen('jose', 'ES256', 'did:key')
  const { kty, crv, x, y, d } = key.jwk
  const alg = 'ECDH-ES+A256KW'
  const ours = JSON.parse(didstream('a token', 'encrypt', '--to', key.did, '-'))
  assert.equal(Buffer.from((await generalDecrypt(ours, await importJWK({ kty, crv, x, y, d }, alg))).plaintext).toString(), 'a token')
  const theirs = await new CompactEncrypt(Buffer.from('a token')).setProtectedHeader({ alg, enc: 'A256GCM' }).encrypt(await importJWK({ kty, crv, x, y }, alg))
  assert.equal(didstream(theirs, 'decrypt', '--key', key.file, '-'), 'a token')
})
