// Comforts only: the form works without them.

// Whoever changes a filter means to use it.
for (const controls of document.querySelectorAll(".controls")) {
  const toggle = controls.parentElement.querySelector(".switch");
  if (toggle) controls.addEventListener("input", () => (toggle.checked = true));
}

// The boxes hold the values. A slider at its own end empties its box, which sets no limit.
for (const track of document.querySelectorAll(".sliders")) {
  const sliders = [...track.children];
  const boxes = [...track.parentElement.querySelectorAll(".entry input")];
  const ends = [Number(sliders[0].min), Number(sliders[0].max)];
  const span = ends[1] - ends[0];
  if (!(span > 0 && span < 1e21)) continue;
  const digits = Math.floor(Math.log10(span)) - 2;
  const rounded = (value) =>
    (Math.round(value / 10 ** digits) * 10 ** digits).toFixed(Math.min(Math.max(-digits, 0), 100));
  const held = (end) => {
    const value = parseFloat(boxes[end].value);
    return Number.isNaN(value) ? ends[end] : value;
  };
  const paint = () => {
    const [from, to] = sliders.map((slider) => (slider.valueAsNumber - ends[0]) / span);
    track.style.setProperty("--from", from);
    track.style.setProperty("--to", to);
    // Where the knobs meet, the one that has room to move is on top.
    track.classList.toggle("high", from > 0.5);
  };
  sliders.forEach((slider, end) => {
    const follow = () => {
      slider.value = held(end);
      paint();
    };
    follow();
    addEventListener("pageshow", follow);
    boxes[end].addEventListener("input", follow);
    slider.addEventListener("input", () => {
      const passes = (value) => (end ? value < held(0) : value > held(1));
      const text = slider.step === "any" ? rounded(slider.valueAsNumber) : slider.value;
      if (Math.abs(slider.valueAsNumber - ends[end]) < span / 1e9) {
        boxes[end].value = "";
      } else if (passes(Number(text))) {
        slider.value = boxes[end].value = held(1 - end);
      } else {
        boxes[end].value = text;
      }
      paint();
    });
  });
  track.hidden = false;
}

document.querySelector("[aria-invalid]")?.focus();
document.querySelector("iframe")?.addEventListener("load", () => {
  document.querySelector(".running").hidden = true;
});

// With --reload, the page follows its program and its input. It waits until a change has settled,
// so that it does not read a file that is half written.
const { version } = document.documentElement.dataset;
if (version && window === top) {
  let last = version;
  const look = async () => {
    const answer = await fetch("?show-as=version").catch(() => null);
    const now = answer?.ok ? await answer.text().catch(() => null) : null;
    if (now && now !== version && now === last) return location.reload();
    last = now;
    setTimeout(look, 400);
  };
  look();
}
