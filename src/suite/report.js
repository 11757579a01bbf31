'use strict';

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** The levels of one pixel, as "R G B" or "R G B A". */
function levelsAt(image, x, y) {
  if (x >= image.naturalWidth || y >= image.naturalHeight) return 'none';
  const context = element('canvas', {width: 1, height: 1}).getContext('2d', {willReadFrequently: true});
  context.drawImage(image, x, y, 1, 1, 0, 0, 1, 1);
  const levels = [...context.getImageData(0, 0, 1, 1).data];
  return (levels[3] === 255 ? levels.slice(0, 3) : levels).join(' ');
}

/** The pictures of one test, which zoom and pan together. Places are shares of the whole, from 0 to 1. */
class Viewer {
  constructor(section) {
    this.section = section;
    this.figures = section.querySelector('.figures');
    this.reference = section.querySelector('.reference img');
    this.result = section.querySelector('.result img');
    const images = [...section.querySelectorAll('img')];
    this.width = Math.max(...images.map((image) => image.naturalWidth));
    this.height = Math.max(...images.map((image) => image.naturalHeight));
    for (const image of images) image.style.setProperty('--share', image.naturalWidth / this.width);
    this.figures.style.setProperty('--aspect', this.width / this.height);
    this.figures.classList.add('viewer');
    // Far enough for about 16 pixels to fill a pane.
    this.mostZoom = 2 ** Math.max(1, Math.round(Math.log2(Math.max(this.width, this.height) / 16)));

    this.addControls();
    if (this.reference) this.addWipe();
    const marks = ['above 0', '3', '15', '63', '255 levels'].map((text) => element('span', {}, text));
    section.querySelector('.heat')?.append(element('div', {className: 'scale'}, ...marks));
    this.panes = [...section.querySelectorAll('.pane')];
    for (const pane of this.panes) this.listen(pane);
    this.show(1, 0.5, 0.5);
  }

  addControls() {
    this.slider = element('input', {type: 'range', className: 'zoom', min: 0, max: Math.log2(this.mostZoom)});
    this.slider.oninput = () => this.show(2 ** this.slider.value, this.x, this.y);
    this.factor = element('output');
    this.readout = element('span', {className: 'readout'}, 'Click to zoom in, Shift-click to zoom out, drag to pan');
    const controls = element('div', {className: 'controls'}, element('label', {}, 'Zoom ', this.slider, this.factor));
    if (this.section.dataset.x) {
      const [x, y] = [Number(this.section.dataset.x), Number(this.section.dataset.y)];
      const onclick = () => {
        this.show(this.mostZoom, (x + 0.5) / this.width, (y + 0.5) / this.height);
        this.describe(x, y);
      };
      controls.append(element('button', {onclick}, 'Go to the largest difference'));
    }
    controls.append(this.readout);
    this.figures.before(controls);
  }

  addWipe() {
    const pane = element('div', {className: 'pane'}, this.reference.cloneNode(),
        element('div', {className: 'layer'}, this.result.cloneNode()), element('div', {className: 'divider'}));
    const slider = element('input', {type: 'range', min: 0, max: 100, step: 'any', value: 50, ariaLabel: 'Wipe'});
    slider.oninput = () => pane.style.setProperty('--wipe', `${slider.value}%`);
    slider.oninput();
    const sides = [this.reference, this.result].map((image) => element('span', {}, image.alt));
    this.figures.append(element('figure', {className: 'wipe'}, element('figcaption', {}, ...sides), pane, slider));
  }

  listen(pane) {
    let grip = null;
    const placeOf = (event) => {
      const box = pane.getBoundingClientRect();
      return [this.x + ((event.clientX - box.left) / box.width - 0.5) / this.zoom,
        this.y + ((event.clientY - box.top) / box.height - 0.5) / this.zoom];
    };
    pane.onpointerdown = (event) => {
      if (event.button !== 0) return;
      grip = {place: placeOf(event), x: event.clientX, y: event.clientY, dragged: false};
      pane.setPointerCapture(event.pointerId);
    };
    pane.onpointermove = (event) => {
      const [x, y] = placeOf(event);
      if (!grip) {
        this.describe(Math.floor(x * this.width), Math.floor(y * this.height));
        return;
      }
      grip.dragged ||= Math.hypot(event.clientX - grip.x, event.clientY - grip.y) > 3;
      if (grip.dragged) this.show(this.zoom, this.x + grip.place[0] - x, this.y + grip.place[1] - y);
    };
    pane.onpointerup = (event) => {
      if (grip && !grip.dragged) this.show(this.zoom * (event.shiftKey ? 0.5 : 2), ...grip.place);
    };
    pane.onlostpointercapture = () => {
      grip = null;
    };
  }

  /** Centres on (x, y), as far as the picture's edges allow. */
  show(zoom, x, y) {
    this.zoom = clamp(zoom, 1, this.mostZoom);
    const half = 0.5 / this.zoom;
    this.x = clamp(x, half, 1 - half);
    this.y = clamp(y, half, 1 - half);
    this.figures.style.setProperty('--zoom', this.zoom);
    this.figures.style.setProperty('--left', this.x - half);
    this.figures.style.setProperty('--top', this.y - half);
    this.slider.value = Math.log2(this.zoom);
    this.factor.value = `${this.zoom}\u00d7`;
    // A reduced picture stays smoothed, or single differing pixels would drop out of it.
    for (const pane of this.panes) pane.classList.toggle('enlarged', pane.clientWidth * this.zoom >= this.width);
  }

  describe(x, y) {
    const sides = [this.reference, this.result].filter(Boolean);
    const levels = sides.map((image) => `${image.alt.toLowerCase()} ${levelsAt(image, x, y)}`);
    this.readout.textContent = `(${x}, ${y}): ${levels.join(', ')}`;
  }
}

window.addEventListener('load', () => {
  for (const section of document.querySelectorAll('details')) {
    section.ontoggle = () => {
      if (section.open && section.querySelector('.figures:not(.viewer) img')) new Viewer(section);
    };
    section.ontoggle();
  }
  for (const link of document.querySelectorAll('ol a')) {
    link.onclick = () => {
      document.querySelector(link.hash).open = true;
    };
  }
});
