/** Gives a function that resolves to the next `count` bytes of `socket`, or to null once it has closed. */
export function readerOf(socket) {
  let [pending, wake] = [Buffer.alloc(0), () => {}];
  socket.on('close', () => wake());
  socket.on('data', (data) => {
    pending = Buffer.concat([pending, data]);
    wake();
  });
  return async (count) => {
    while (pending.length < count) {
      if (socket.destroyed) return null;
      await new Promise((resolve) => (wake = resolve));
    }
    const bytes = pending.subarray(0, count);
    pending = pending.subarray(count);
    return bytes;
  };
}
