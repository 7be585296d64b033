// The recorder's benchmarks, one after the other. It exits with 1 if any budget is missed.
for (const name of ['peers', 'interaction', 'first-paint', 'huge-responses', 'size'])
  await import(`./${name}.ts`);
