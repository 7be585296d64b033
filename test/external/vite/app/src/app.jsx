import { useState } from 'react';
import { total } from './total.js';

export function App() {
  const [count, setCount] = useState(0);
  return (
    <>
      <button id="add" onClick={() => setCount(count + 1)}>
        Added {count}
      </button>
      <button id="pay" onClick={() => total(undefined)}>
        Pay
      </button>
    </>
  );
}
