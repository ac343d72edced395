
// The map comes drawn. This repaints it for other steps, and keeps its marks the same size as it is scaled.

// unpack gives the value of an element in a frame, or NaN.
function unpack(quantity) {
  const bytes = atob(quantity.codes);
  return (frame, i) => {
    const at = 2 * (frame * quantity.base.length + i);
    const code = bytes.charCodeAt(at) | (bytes.charCodeAt(at + 1) << 8);
    return code === 0xffff ? NaN : quantity.base[i] + code * quantity.step[i];
  };
}

// written shows no more digits than were packed.
function written(quantity, i, value) {
  if (Number.isNaN(value)) return "not recorded";
  const wanted = 3 - Math.floor(Math.log10(Math.abs(value) || 1));
  const decimals = Math.max(0, Math.min(wanted, 6, Math.floor(-Math.log10(quantity.step[i]))));
  return value.toFixed(decimals) + " " + quantity.unit;
}

class NetworkMap {
  constructor(root) {
    const all = (selector) => [...root.querySelectorAll(selector)];
    this.root = root;
    this.data = dataOf(root);
    this.frame = this.data.frame;
    this.nodeValue = unpack(this.data.nodes);
    this.linkValue = unpack(this.data.links);
    this.discValue = this.data.discs && unpack(this.data.discs);
    this.flags = all(".flags > path");
    this.discs = all(".discs > path");
    this.key = all(".key > g");
    this.picture = root.querySelector(".picture");
    this.view = root.querySelector(".view");
    ({ width: this.width, height: this.height } = this.view.viewBox.baseVal);
    this.centre = { x: this.width / 2, y: this.height / 2 };
    this.zoom = 1;
    const placed = (element) => {
      const { e: x, f: y } = element.transform.baseVal[0].matrix;
      return { element, x, y };
    };
    this.nodes = all(".nodes > path").map(placed);
    this.labels = all(".labels > text").map(placed);
    this.links = all(".links > path").map((element) => {
      const [x1, y1, x, y, x2, y2] = element.getAttribute("d").slice(1).split(" ").map(Number);
      return { element, x, y, length: Math.hypot(x2 - x1, y2 - y1) };
    });
    this.slider = root.querySelector('input[type="range"]');
    if (this.slider) this.listenToPlayer();
    this.listenToPointer();
    for (const button of all(".zoom button")) button.onclick = () => this.zoomBy(Number(button.dataset.by));
    addEventListener("resize", () => this.fit());
    addEventListener("beforeprint", () => this.fit(700));
    addEventListener("afterprint", () => this.fit());
    this.fit();
  }

  // layKey puts the legend's items in rows of some width, and gives their height.
  layKey(room) {
    let [x, y, rowHeight] = [0, 0, 0];
    for (const item of this.key) {
      const [width, height] = [Number(item.dataset.width), Number(item.dataset.height)];
      if (x + width > room || height < rowHeight) [x, y] = [0, y + rowHeight];
      item.setAttribute("transform", `translate(${x} ${y})`);
      [x, rowHeight] = [x + width, height];
    }
    return y + rowHeight + 2;
  }

  fit(paper) {
    if (!paper && !this.picture.clientWidth) return; // its tab is closed
    // A design's route is nothing without its names, so on a phone it scrolls and does not shrink.
    const room = paper ?? Math.max(this.picture.clientWidth, this.data.route ? 0.85 * this.width : 0);
    this.view.ownerSVGElement.style.minWidth = paper ? "" : room - 1 + "px";
    // On a wide screen it grows as far as the window's height allows.
    const largest = paper ? Math.min(1, 800 / this.height) : Math.min(1.5, Math.max(1, (innerHeight - 260) / this.height));
    const whole = Math.min(largest, room / this.width) || 1;
    const height = Math.max(this.height * whole + 2 * this.data.overhang * Math.max(0, 1 - whole), Math.min(this.height, 260));
    const top = this.layKey(room);
    this.scale = whole * this.zoom;
    this.span = { x: room / this.scale, y: height / this.scale };
    // Marks shrink a little on a small screen, and those of a crowded map grow as it is enlarged.
    this.markSize = Math.min(Math.sqrt(this.scale), 11 / this.data.thickest) / this.scale;
    this.view.setAttribute("height", height);
    this.view.setAttribute("y", top);
    this.view.ownerSVGElement.setAttribute("height", top + height);
    this.picture.classList.toggle("zoomed", this.zoom > 1);
    const put = ({ element, x, y }, size) => element.setAttribute("transform", `translate(${x} ${y}) scale(${size})`);
    for (const node of this.nodes) put(node, this.markSize);
    for (const label of this.labels) {
      put(label, 1 / this.scale);
      label.element.setAttribute("display", label.element.dataset.zoom <= this.scale + 0.01 ? "inline" : "none");
    }
    for (const marker of this.root.querySelectorAll("marker")) {
      for (const side of ["markerWidth", "markerHeight"]) marker.setAttribute(side, 16 * this.markSize * Math.sqrt(this.data.thickest / 11));
    }
    const distance = this.root.querySelector(".distance");
    distance?.setAttribute("display", this.zoom > 1 ? "none" : "inline");
    distance?.setAttribute("font-size", 12 / this.scale);
    this.pan(0, 0);
    this.show(this.frame);
  }

  pan(dx, dy) {
    const within = (at, span, size) => (span >= size ? size / 2 : Math.min(Math.max(at, span / 2), size - span / 2));
    const { span } = this;
    this.centre = { x: within(this.centre.x + dx, span.x, this.width), y: within(this.centre.y + dy, span.y, this.height) };
    this.view.setAttribute("viewBox", `${this.centre.x - span.x / 2} ${this.centre.y - span.y / 2} ${span.x} ${span.y}`);
  }

  // zoomBy keeps a point where it is on the screen. A factor of zero shows the whole map.
  zoomBy(factor, around = this.centre) {
    const before = this.zoom;
    this.zoom = Math.min(64, Math.max(1, this.zoom * factor));
    const kept = before / this.zoom;
    this.centre = { x: around.x + (this.centre.x - around.x) * kept, y: around.y + (this.centre.y - around.y) * kept };
    this.fit();
  }

  loading(i) {
    const value = this.linkValue(this.frame, i);
    const limit = this.data.limits[i][value < 0 ? 1 : 0];
    return limit > 0 ? Math.abs(value) / limit : NaN;
  }

  showMarks() {
    const { discs, leastDisc, largestDisc, flags, raised } = this.data;
    for (const disc of this.discs) {
      const share = this.discValue(this.frame, Number(disc.dataset.node)) / discs.high;
      disc.setAttribute("stroke-width", share > 0 ? (leastDisc + (largestDisc - leastDisc) * Math.sqrt(share)) * Math.min(1, Math.sqrt(this.scale)) : 0);
    }
    this.flags.forEach((flag, i) => flag.setAttribute("opacity", raised?.[this.frame]?.includes(i) ? 0.85 : flags[i].opacity));
  }

  show(frame) {
    const { nodes, links, palette, floors, thinnest, thickest, arrowRoom, linkPalette, fullLoading } = this.data;
    this.frame = frame;
    let ringed = 0;
    this.nodes.forEach(({ element }, i) => {
      const value = this.nodeValue(frame, i);
      const share = Math.min(1, Math.max(0, (value - nodes.low) / (nodes.high - nodes.low)));
      element.setAttribute("fill", palette[Math.round(share * (palette.length - 1))] ?? "#ffffff");
      if (value <= floors[i] && floors[i] > 0) {
        element.setAttribute("stroke-width", 3);
        ringed++;
      } else {
        element.removeAttribute("stroke-width");
      }
    });
    const id = this.root.closest("figure").id;
    this.links.forEach(({ element, length }, i) => {
      const value = this.linkValue(frame, i);
      const share = Math.abs(value) / links.high || 0;
      const arrow = share > 1e-4 && length * this.scale >= arrowRoom && (value > 0 ? "along" : "against");
      const sign = element.dataset.kind ?? arrow;
      element.setAttribute("stroke-width", (thinnest + share * (thickest - thinnest)) * this.markSize);
      element.setAttribute("stroke", linkPalette[Math.round(Math.min(1, this.loading(i) / fullLoading) * (linkPalette.length - 1))] ?? "#a9bccd");
      element.setAttribute("marker-mid", sign ? `url(#${id}-${sign})` : "none");
    });
    this.showMarks();
    if (this.data.clock) this.describe(ringed);
    this.tell();
  }

  describe(ringed) {
    const { clock, frameSteps, nodes, links } = this.data;
    if (this.slider) {
      this.slider.value = this.frame;
      this.slider.nextElementSibling.textContent = `${timeOf(clock, frameSteps[this.frame])} · step ${frameSteps[this.frame]}`;
    }
    const extreme = (words, quantity, value, score) => {
      const known = quantity.ids.map((_, i) => i).filter((i) => !Number.isNaN(value(i)));
      if (!known.length) return "";
      const at = known.reduce((best, i) => (score(value(i)) > score(value(best)) ? i : best));
      return `${words} ${written(quantity, at, Math.abs(value(at)))} (${quantity.ids[at]}). `;
    };
    this.root.querySelector(".status").textContent =
      extreme("Lowest pressure", nodes, (i) => this.nodeValue(this.frame, i), (value) => -value) +
      extreme("Largest flow", links, (i) => this.linkValue(this.frame, i), Math.abs) +
      (ringed ? `${counted(ringed)} at the lower limit.` : "");
    const short = this.discs.reduce((sum, disc) => sum + this.discValue(this.frame, Number(disc.dataset.node)), 0);
    const reasons = (this.data.raised?.[this.frame] ?? []).map((i) => this.data.flags[i].text);
    const because = reasons.length ? ": " + reasons.slice(0, 2).join("; ") + (reasons.length > 2 ? `; ${reasons.length - 2} more` : "") : "";
    this.root.querySelector(".short").textContent = short > 0 ? `Short by ${Number(short.toPrecision(3))} kg/s${because}.` : "";
  }

  // showStep goes to the frame nearest a step.
  showStep(step) {
    const { frameSteps } = this.data;
    this.show(frameSteps.reduce((best, frameStep, i) => (Math.abs(frameStep - step) < Math.abs(frameSteps[best] - step) ? i : best), 0));
  }

  listenToPlayer() {
    const button = this.root.querySelector(".play");
    const count = this.data.frameSteps.length;
    let timer;
    const pause = () => {
      timer = clearInterval(timer);
      button.textContent = "Play";
    };
    this.slider.max = count - 1;
    this.slider.oninput = () => {
      pause();
      this.show(Number(this.slider.value));
    };
    button.onclick = () => {
      if (timer) return pause();
      button.textContent = "Pause";
      timer = setInterval(() => this.show((this.frame + 1) % count), count < 50 ? 400 : 120);
    };
  }

  listenToPointer() {
    const { picture } = this;
    const onMap = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(this.view.querySelector("g").getScreenCTM().inverse());
    let last;
    picture.onpointerdown = picture.onpointermove = (event) => {
      const dragged = event.type === "pointermove" && event.buttons && last;
      if (dragged) this.pan((last.clientX - event.clientX) / this.scale, (last.clientY - event.clientY) / this.scale);
      last = event;
      this.pointed = dragged ? null : this.nearest(onMap(event), event);
      this.tell();
    };
    picture.onpointerleave = (event) => {
      if (event.pointerType === "mouse") this.pointed = null;
      this.tell();
    };
    picture.ondblclick = (event) => this.zoomBy(2, onMap(event));
    // A pinch on a touchpad comes as a wheel with Ctrl held. The plain wheel is left to the page.
    picture.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 100), onMap(event));
    }, { passive: false });
  }

  nearest(point, event) {
    const box = this.root.getBoundingClientRect();
    const found = { x: event.clientX - box.left, y: event.clientY - box.top };
    let least = 18 / this.scale;
    for (const kind of ["nodes", "links"]) {
      this[kind].forEach(({ element, x, y }, i) => {
        const distance = Math.min(Math.hypot(x - point.x, y - point.y), element === event.target ? 12 / this.scale : Infinity);
        if (distance < least) [least, found.kind, found.i] = [distance, kind, i];
      });
    }
    return found.kind && found;
  }

  tell() {
    const tip = this.root.querySelector(".tip");
    tip.hidden = !this.pointed;
    if (tip.hidden) return;
    const { kind, i, x, y } = this.pointed;
    const quantity = this.data[kind];
    const value = (kind === "nodes" ? this.nodeValue : this.linkValue)(this.frame, i);
    const figures = quantity.name ? [`${quantity.name} ${written(quantity, i, value)}`] : [];
    const { discs, loading } = this.data;
    if (kind === "links" && this.loading(i) >= 0) figures.push(`${loading} ${Math.round(100 * this.loading(i))}%`);
    if (kind === "nodes" && discs && this.discValue(this.frame, i) > 0) figures.push(`${discs.name} ${written(discs, i, this.discValue(this.frame, i))}`);
    const lines = [quantity.ids[i], figures.join("\n"), quantity.details[i]];
    lines.forEach((line, at) => (tip.children[at].textContent = line));
    tip.style.left = Math.max(0, Math.min(x + 14, this.root.clientWidth - tip.offsetWidth)) + "px";
    tip.style.top = y + 16 + "px";
  }
}

const maps = [...document.querySelectorAll(".map")].map((root) => new NetworkMap(root));
addEventListener("tabopened", () => maps.forEach((map) => map.fit()));
