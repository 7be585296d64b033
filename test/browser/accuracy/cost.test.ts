import { expect } from 'chai';
import { inFrame, record, recorder } from '../frames.js';

const COUNT_TIMERS = `<script>timers = 0; { const own = setTimeout; setTimeout = (...args) => (timers++, own(...args)); sleep = (ms) => new Promise((done) => own(done, ms)); }</script>`;

describe('an idle page', () => {
  it('runs no timer, with a long poll, a silent stream and an XHR open', async () => {
    const { result } = await inFrame(COUNT_TIMERS + recorder(), async () => {
      await glowbug.flush();
      fetch(api('hang')).catch(() => {});
      sendXhr(api('hang'));
      const reader = (await fetch(api('partial'))).body.getReader();
      await reader.read();
      reader.read().catch(() => {});
      await sleep(700);
      const before = timers;
      await sleep(700);
      return timers - before;
    });
    expect(result).to.equal(0);
  });
});

describe('a response beyond the size limit', () => {
  it('keeps its start and its true size, also where the page gets only parsed JSON', async () => {
    const { requests, result } = await record(async () => {
      const text = JSON.stringify({ rows: Array.from({ length: 200 }, (_, id) => ({ id, name: 'é"' })) });
      await sendXhr(reply(text), { responseType: 'json' }).then((xhr) => xhr.response);
      await (await fetch(reply(text))).json();
      return text;
    }, 'capture: { maxBodyBytes: 1000 }');
    for (const { responseBody: body } of requests) {
      expect(body).to.include({ size: new Blob([result]).size, truncated: true });
      expect(body.text.length).to.be.above(900);
      expect(result.startsWith(body.text)).to.equal(true);
    }
  });
});

describe('an XHR’s JSON', () => {
  it('is not asked for again once the page has it, since Chromium parses it each time', async () => {
    const { requests, result } = await record(async () => {
      const xhr = new XMLHttpRequest();
      let reads = 0;
      const get = () => (reads++, Reflect.get(XMLHttpRequest.prototype, 'response', xhr));
      Object.defineProperty(xhr, 'response', { get });
      xhr.open('GET', reply('{"rows":[1]}'));
      xhr.responseType = 'json';
      xhr.send();
      await new Promise((done) => (xhr.onload = () => done(xhr.response.rows.push(2))));
      await glowbug.flush();
      return reads;
    });
    expect(result).to.equal(1);
    expect(requests[0].responseBody.text).to.equal('{"rows":[1]}');
  });
});

describe('a click', () => {
  it('counts its element among the others as they were before the page changed them', async () => {
    const { of } = await record(async () => {
      document.body.innerHTML = `<button>Selected</button><button>Select</button><button>Select</button>
        <p><input type=checkbox id=a><label for=a>Yes</label><label><input type=checkbox>Yes</label>`;
      const [first, , third] = document.querySelectorAll('button');
      third.onclick = () => ([first.textContent, third.textContent] = ['Select', 'Selected']);
      third.click();
      document.querySelector('label input').click();
      document.querySelector('p').remove();
    });
    expect(of('click').map(({ message }) => message)).to.eql([
      'click button "Select" (2)',
      'click checkbox "Yes" (2)',
    ]);
  });
});
