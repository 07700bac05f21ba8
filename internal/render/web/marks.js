// Which parts of two names to mark, and in which text.

const byteLength = (text) => encoder.encode(text).length;
const asciiLower = (text) => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

// fromPunycode decodes what follows "xn--" (RFC 3492, section 6.2). It gives undefined for bad input.
function fromPunycode(code) {
  const hyphen = code.lastIndexOf("-");
  const points = [...code.slice(0, Math.max(hyphen, 0))].map((letter) => letter.charCodeAt(0));
  const digits = [...code.slice(hyphen + 1)].map((letter) => "abcdefghijklmnopqrstuvwxyz0123456789".indexOf(letter));
  for (let point = 128, at = 0, bias = 72, damp = 700; digits.length > 0; at++, damp = 2) {
    let delta = 0;
    for (let weight = 1, k = 36, isLast = false; !isLast; k += 36) {
      if (digits.length === 0) return undefined;
      const digit = digits.shift();
      const threshold = Math.min(Math.max(k - bias, 1), 26);
      delta += digit * weight;
      weight *= 36 - threshold;
      isLast = digit < threshold;
    }
    const places = points.length + 1;
    point += Math.floor((at + delta) / places);
    at = (at + delta) % places;
    if (point > 0x10ffff) return undefined;
    points.splice(at, 0, point);
    delta = Math.floor(delta / damp);
    delta += Math.floor(delta / places);
    for (bias = 0; delta > 455; bias += 36) delta = Math.floor(delta / 35);
    bias += Math.floor((36 * delta) / (delta + 38));
  }
  return String.fromCodePoint(...points);
}

// decoded gives the name that one in Punycode stands for, with that one under "of". Any other name stays as it is.
function decoded(name) {
  const text = name.text.replace(/(?<=^|\.)xn--([a-z\d-]{1,59})(?=\.|$)/gi, (label, code) => fromPunycode(code.toLowerCase()) ?? label);
  return text === name.text || name.hex ? name : { text, of: name };
}

// sideNode draws a name as it was written, and after one in Punycode what that stands for.
function sideNode(side, face) {
  const isDecoded = side.of && /xn--/i.test(side.of.text) && !/^[\0-\x7f]*$/.test(side.text);
  return [nameNode(side.of || side, face), isDecoded && [" (", nameNode(side, face), ")"]];
}

// offsetOf gives the byte at which a name holds some part, as whole labels if it can, or -1.
function offsetOf(name, part) {
  const [whole, wanted] = [asciiLower(name.text), asciiLower(part)];
  const asLabels = `.${whole}.`.indexOf(`.${wanted}.`);
  const at = asLabels < 0 ? whole.indexOf(wanted) : asLabels;
  return at < 0 || name.hex ? -1 : byteLength(whole.slice(0, at));
}

// markedSide is a name of a pair with its spans marked. They may index other text than the name: one of its labels, or
// its decoded Punycode. Text that is not found in either form of the name is drawn in its place.
function markedSide(name, like, key) {
  const shown = like["shown_" + key];
  const marks = (shift) => like.spans.map((s) => ({ start: s[key].start + shift, end: s[key].end + shift, reveal: s.cause === "invisible" }));
  if (!shown) return { ...name, marks: marks(0) };
  const form = [decoded(name), name].find((candidate) => offsetOf(candidate, shown) >= 0);
  if (form) return { ...form, marks: marks(offsetOf(form, shown)) };
  return { text: shown, hex: like[`shown_${key}_hex`], marks: marks(0), of: !shown.startsWith(name.text) && name };
}

// markedAround marks where a name differs from another with the same label: the .net of tailspin.net beside tailspin.io.
function markedAround(label, name, other) {
  const around = (n) => {
    const at = offsetOf(n, label);
    const bytes = encoder.encode(asciiLower(n.text));
    return at >= 0 && [[0, at], [at + byteLength(label), bytes.length]].map(([start, end]) => ({ start, end, text: bytes.slice(start, end).join() }));
  };
  const [own, others] = [around(name), around(other)];
  return { ...name, marks: own && others ? own.filter((part, i) => part.text !== others[i].text) : [] };
}

function sidesOf(a, b, like) {
  const label = like.shown_b ?? "";
  const isOneLabel = like.spans.length === 0 && asciiLower(label) === asciiLower(like.shown_a ?? a.text);
  if (!isOneLabel) return [markedSide(a, like, "a"), markedSide(b, like, "b")];
  return [markedAround(label, decoded(a), decoded(b)), markedAround(label, decoded(b), decoded(a))];
}
