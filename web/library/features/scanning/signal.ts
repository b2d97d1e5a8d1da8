const SIGNALS = {
  read: { hertz: 1320, seconds: 0.07, vibration: [40] },
  look: { hertz: 220, seconds: 0.35, vibration: [120, 80, 120] },
};

let audio: AudioContext | undefined;

/** Whoever scans is looking at the book: a short high note says "read", a long low one "look at the screen". */
export function signal(kind: keyof typeof SIGNALS): void {
  const { hertz, seconds, vibration } = SIGNALS[kind];
  navigator.vibrate?.(vibration);
  if (typeof AudioContext === "undefined") return;
  audio ??= new AudioContext();
  audio.resume().catch(() => {});
  const note = new OscillatorNode(audio, { frequency: hertz, type: "triangle" });
  note.connect(new GainNode(audio, { gain: 0.2 })).connect(audio.destination);
  note.start();
  note.stop(audio.currentTime + seconds);
}
