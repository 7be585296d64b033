import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { createTextMask, MASK } from '../../../src/core/mask/mask-text.js';
import { secretNames } from '../../../src/core/mask/secret-names.js';

const mask = createTextMask(secretNames());
const JWT = 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2lnbmF0dXJl';

describe('names', () => {
  const secret = `password Passwd user[password] newPassword2 password_confirmation pwd pass db_pass secret clientSecret
    token access_token X-Auth-Token X-CSRF-TOKEN _csrf accesstoken tokens api_key apiKey X-API-Key APIKey privateKey
    Authorization Proxy-Authorization auth X-Auth Cookie Set-Cookie session sessionId PHPSESSID connect.sid jwt otp pin
    cvv cvc ssn cardNumber card_no credit_card ccnum credentials X-Amz-Signature sig code_verifier passphrase
    authcode verificationCode Authentication apitokens`;
  const harmless = `author authority authors X-Author passenger compass bypass passed keyboard monkey key sort_key
    tokenizer max_tokens token_type token_count secretary shipping spinner design inside card cardinal sessions
    session_duration Access-Control-Allow-Credentials WWW-Authenticate authorization_endpoint password_changed_at`;
  for (const name of secret.split(/\s+/)) {
    test(`${name} is secret`, () => {
      assert.equal(mask(`{"${name}":"abc","n":1}`), `{"${name}":"${MASK}","n":1}`);
      assert.equal(mask(`/p?a=1&${name}=abc&n=1`), `/p?a=1&${name}=${MASK}&n=1`);
    });
  }
  for (const name of harmless.split(/\s+/)) {
    test(`${name} is harmless`, () => {
      const text = `{"${name}":"abc"} /p?${name}=abc <${name}>abc</${name}>`;
      assert.equal(mask(text), text);
    });
  }
  test('more names add to the built-in ones, in any style', () => {
    const custom = createTextMask(secretNames(['customer_no', /^x-\d+$/, '密码']));
    assert.equal(
      custom('customerNo=1&CUSTOMER-NO=2&x-12=3&password=4&customer=5&密码=6'),
      'customerNo=«&CUSTOMER-NO=«&x-12=«&password=«&customer=5&密码=«'.replaceAll('«', MASK),
    );
  });
});

/** What stands between « and » must become the mask; ‹ and › also get quotation marks. */
const CASES = {
  'URL user info': 'https://«bob:p@ss»@example.test/a@b',
  'URL query and fragment': 'https://example.test/cb?token=«abc»#access_token=«def»&state=1',
  'an empty query value': 'GET /a?token=&b=1 and /a?token= failed',
  'an empty query value in JSON': '{"url":"/a?token=","b":"c"}',
  'a URL in a URL': '/login?next=https%3A%2F%2Fa.test%2F%3Ftoken%3D«abc»%26page%3D2&x=1',
  'an encoded name': 'user%5Bpassword%5D=«a%26b»&user%5Bname%5D=bob',
  'a form value with punctuation': "password=«it's#(1)!x»",
  'JSON with escapes': '{"password" : "«a\\"b\\\\»", "next": "x"}',
  'a JSON number': '{"pin":‹1234›,"id":9007199254740993123}',
  'a JSON structure': '{"credentials":{"a":["«}»"],"b":2,"c":‹4711›},"tokens":["«a»","«b»"],"c":1}',
  'JSON with a label': '{"label":"Password:","hint":"<password>","token":"«abc»"}',
  'JSON after other text': 'Warning: 5" disk\n{"a":"{\\"token\\":\\"«x»\\"}","pin":‹12›}',
  'JSON flags': '{"hasPassword":true,"token":null,"secret":""}',
  'JSON in a string': '{"body":"{\\"password\\":\\"«a\\\\\\"b»\\",\\"user\\":\\"bob\\"}"}',
  'JSON in a string with unicode escapes': '{"b":"{\\u0022token\\u0022:\\u0022«abc»\\u0022}"}',
  'a name with a unicode escape': '{"pass\\u0077ord":"«abc»"}',
  'JSON in a form': 'data=%7B%22password%22%3A+%22«a+b»%22%2C%22n%22%3A1%7D&x=1',
  'JSON cut in a value': '{"user":"bob","password":"«hunt»',
  'JSON cut in a structure': '{"auth":{"user":"bob","x":"«hunt»',
  'a URL in JSON': '{"url":"https:\\/\\/a.test\\/?token=«a\\/b»\\u0026n=1","b":1}',
  'user info in JSON with escaped slashes': '{"url":"https:\\/\\/«bob:x»@a.test\\/"}',
  'form values that look like other syntax': 'password=«//a»&pwd=«[a]b»&pin=«{a»&otp=«$a»,',
  'a list of fields': '[{"name":"password","value":"«abc»"},{"name":"user","value":"bob"}]',
  'a list of pairs': 'sent [["cookie","«a\\"b»"],["accept","*/*"],["password","user","email"]]',
  'a name with a space': '{"API key":"«abc»","card number":"«1»"}',
  'XML elements':
    '<a><w:Password Type="t">«<![CDATA[a<b]]>»</w:Password><user>bob</user><token/><b>1</b></a>',
  'XML attributes': `<login user="bob" password="«a b»" token='«c»'/>`,
  'XML cut short': '<login><password>«hunt»',
  'a named XML element': '<param name="password">«abc»</param><param name="user">bob</param>',
  'HTML fields': '<meta name="csrf-token" content="«abc»"><input name="_token" type="hidden" value="«def»">',
  multipart:
    '--b\r\nContent-Disposition: form-data; name="password"\r\n\r\n«a b»\r\n--b\r\nContent-Disposition: form-data; name="user"\r\n\r\nbob\r\n--b--',
  'header lines': 'Host: a.test\nCookie: «a=1; b=2»\nAccept: */*',
  'a message': 'Login failed with password: «hunter2», for bob (token=«abc»)',
  'a scheme in a message': 'sent Authorization: «Basic Ym9iOng=» to the server',
  'a connection string': 'Server=db;Password=«abc»;Database=shop',
  'a stack frame': '    at pay (https://a.test/app.js?token=«abc»:10:5)\n    at https://a.test/session:3:1',
  'a JavaScript literal': "{ user: 'bob', password: '«a b»' }",
  'a PHP dump': 'Array ( [user] => bob [password] => «abc» )',
  'GraphQL variables': 'mutation In($password: String!) { login(password: $password) { token } }',
  'a GraphQL literal': '{"query":"mutation { login(password: \\"«a b»\\") { id } }"}',
  'a bearer token': 'refused Bearer «abc.DEF-123» as no bearer token is known',
  'a JWT': `got «${JWT}». Then /u/«${JWT}»/x`,
  'card numbers':
    'paid by «4111 1111 1111 1111» 123, «5500-0000-0000-0004», «378282246310005», 2024 «4242424242424242»',
  'a card number in JSON': '{"a":‹4111111111111111›,"b":[‹4242424242424242›],"c":"x:«4111111111111111»,"}',
  'long numbers': '4111111111111112 0.4111111111111111 1700000000000 1541815603606036480',
  prose: `Unexpected token '<', "<br />" is not valid JSON. Wrong password, try again.`,
};

describe('syntaxes', () => {
  for (const [name, marked] of Object.entries(CASES)) {
    test(name, () => {
      const expected = marked.replace(/«.*?»/gs, MASK).replace(/‹.*?›/gs, `"${MASK}"`);
      assert.equal(mask(marked.replace(/[«»‹›]/g, '')), expected);
      assert.equal(mask(expected), expected, 'masking again changes nothing');
    });
  }
});

describe('properties', () => {
  const options = { seed: 20260101, numRuns: 400 };
  const harmless = fc.oneof(fc.stringMatching(/^[x-z ,:{}[\]"'\\é]{0,12}$/), fc.integer(), fc.boolean());
  const secret = fc.string({ unit: 'grapheme-ascii', maxLength: 12 }).map((noise) => `QQ${noise}QQ`);
  const wrappers = {
    object: (inner, other) => ({ before: other, inner, after: other }),
    list: (inner, other) => [other, inner, other],
    string: (inner, other) => ({ text: JSON.stringify(inner), after: other }),
  };
  const nesting = fc.array(fc.tuple(fc.constantFrom(...Object.values(wrappers)), harmless), { maxLength: 3 });
  const wrap = (password, layers) =>
    JSON.stringify(layers.reduce((inner, [layer, other]) => layer(inner, other), { password }));

  test('in nested JSON, exactly the secret changes', () => {
    fc.assert(
      fc.property(secret, nesting, (value, layers) =>
        assert.equal(mask(wrap(value, layers)), wrap(MASK, layers)),
      ),
      options,
    );
  });

  test('no cut of the text shows the secret', () => {
    fc.assert(
      fc.property(secret, nesting, fc.nat(), (value, layers, cut) => {
        const text = wrap(value, layers);
        assert.doesNotMatch(mask(text.slice(0, cut % text.length)), /Q/);
      }),
      options,
    );
  });

  test('in a form, exactly the secret changes, also inside encoded JSON', () => {
    fc.assert(
      fc.property(secret, harmless, (value, other) => {
        const form = (password) =>
          `${new URLSearchParams({ a: other, password, json: JSON.stringify({ password, other }) })}`;
        assert.equal(mask(form(value)), form(MASK).replaceAll(encodeURIComponent(MASK), MASK));
      }),
      options,
    );
  });

  test('valid JSON stays valid', () => {
    const word = fc.constantFrom(
      'token',
      'password',
      'name',
      'value',
      'a',
      '4111111111111111',
      ...`=:"'{[<>&?\\ `,
    );
    const text = fc.array(word, { maxLength: 6 }).map((words) => words.join(''));
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        text,
        fc.constantFrom(1, 4111111111111111, null),
        fc.array(tie('value')),
        fc.dictionary(text, tie('value')),
      ),
    }));
    fc.assert(
      fc.property(fc.array(value), (json) => void JSON.parse(mask(JSON.stringify(json)))),
      { ...options, numRuns: 2000 },
    );
  });
});
