// Plays the games on this page. All causal reasoning is in the table (see _table.py):
// a row is [dags, par, moves], a move is [results, worst gain, average gain], and a
// result is [arrows, parts]. The arrow 2e runs along edge e, and 2e + 1 against it.
(() => {
  "use strict";

  const LEAST_ZOOM = 0.7; // a board that is still too wide scrolls, so as to stay legible

  const plural = (n, word) => `${n} ${word}${Number(n) === 1 ? "" : "s"}`;

  // A 32-bit linear congruential generator, since Math.random takes no seed.
  function generator(seed) {
    return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  }

  /** The state of one game: the experiments so far, and whoever answers them. */
  class Play {
    constructor(table, opponent, random) {
      this.table = table;
      this.steps = [];
      this.tried = new Set(); // every target whose result was shown, even if undone
      this.hidden = null; // an adversary commits to no DAG
      if (opponent === "truth") this.hidden = new Set(table.truth);
      if (opponent === "random") this.hidden = new Set(this.draw(table.roots, random));
    }

    get parts() {
      return this.steps.at(-1)?.parts ?? this.table.roots;
    }

    /** Count the experiments. A look at a hidden DAG is paid for, even if it is undone. */
    get spent() {
      return this.hidden ? this.tried.size : this.steps.length;
    }

    get par() {
      return this.table.roots.reduce((sum, i) => sum + this.table.rows[i][1], 0);
    }

    dags(parts = this.parts) {
      return parts.reduce((product, i) => product * BigInt(this.table.rows[i][0]), 1n);
    }

    /** List the arrows of a uniform DAG: each result is as likely as it has DAGs. */
    draw(parts, random) {
      return parts.flatMap((i) => {
        const [dags, , moves] = this.table.rows[i];
        const [results] = Object.values(moves)[0];
        let ticket = random() * Number(dags);
        const drawn = results.find(([, left]) => (ticket -= Number(this.dags(left))) < 0);
        const [arrows, left] = drawn ?? results[0];
        return [...arrows, ...this.draw(left, random)];
      });
    }

    partOf(v) {
      return this.parts.find((i) => v in this.table.rows[i][2]);
    }

    moveOf(v) {
      return this.table.rows[this.partOf(v)]?.[2][v];
    }

    intervene(v) {
      const part = this.partOf(v);
      const [results] = this.moveOf(v);
      const fits = ([arrows]) => arrows.every((arrow) => this.hidden.has(arrow));
      const [arrows, left] = this.hidden ? results.find(fits) : results[0];
      const parts = [...this.parts.filter((i) => i !== part), ...left];
      this.steps.push({ v, arrows, parts });
      this.tried.add(v);
    }

    /** Return the tail and the head of an arrow. */
    ends(arrow) {
      const [u, v] = this.table.edges[arrow >> 1];
      return arrow & 1 ? [v, u] : [u, v];
    }
  }

  // Geometry. A box is {x, y, w, h}: its centre, and half its width and height.

  const isInside = ([x, y], box, margin) =>
    Math.abs(x - box.x) < box.w + margin && Math.abs(y - box.y) < box.h + margin;

  /** Spread the boxes over a width. Failing that, grow downwards, and then sideways. */
  function place(xy, boxes, width) {
    const span = (axis) => Math.max(...xy.map((point) => point[axis]));
    const [w, h] = ["w", "h"].map((side) => Math.max(...boxes.map((b) => b[side])) + 6);
    const fit = (turned) => {
      const [across, down] = turned ? [span(1), span(0)] : [span(0), span(1)];
      const points = xy.map(([x, y]) => (turned ? [span(1) - y, x] : [x, span(1) - y]));
      const natural = 130 * Math.sqrt(xy.length);
      let sx = Math.min(Math.max(width - 2 * w, 50) / (across || 1), natural);
      let sy = Math.min(sx, 420 / (down || 1));
      const clash = () => boxes.some((a, i) => boxes.slice(0, i).some((b, j) =>
        Math.abs(points[i][0] - points[j][0]) * sx < a.w + b.w + 16 &&
        Math.abs(points[i][1] - points[j][1]) * sy < a.h + b.h + 24));
      for (let tries = 0; tries < 60 && clash(); tries++) {
        if (sy < 2.5 * sx) sy *= 1.1;
        else sx *= 1.1;
      }
      return { points, sx, sy, width: across * sx + 2 * w };
    };
    // On a narrow screen, a wide graph may fit better on its side.
    const [upright, turned] = [fit(false), fit(true)];
    const best = upright.width > Math.max(width, turned.width) + 1 ? turned : upright;
    boxes.forEach((box, i) => {
      box.x = w + best.points[i][0] * best.sx;
      box.y = h + best.points[i][1] * best.sy;
    });
  }

  /** Return where some lists of points begin on an axis, and their length, with a margin. */
  function extent(lists, axis) {
    const values = lists.flat().map((point) => point[axis]);
    const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
    return [low - 6, high - low + 12];
  }

  /** List points from one box to another, on the gentlest curve that misses the rest. */
  function route(boxes, u, v) {
    const [a, b] = [boxes[u], boxes[v]];
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    const length = Math.hypot(dx, dy) || 1;
    const count = Math.ceil(length / 2);
    const curves = [0, 15, -15, 30, -30, 45, -45, 60, -60].map((bulge) =>
      Array.from({ length: count + 1 }, (_, i) => {
        const t = i / count;
        const aside = (4 * t * (1 - t) * bulge) / length;
        return [a.x + t * dx + aside * dy, a.y + t * dy - aside * dx];
      }));
    const hits = curves.map((curve) => boxes.filter((box) =>
      box !== a && box !== b && curve.some((p) => isInside(p, box, 4))).length);
    const curve = curves[hits.indexOf(Math.min(...hits))];
    const visible = curve.filter((p) => !isInside(p, a, 0) && !isInside(p, b, 0));
    return visible.length > 1 ? visible : curve;
  }

  function shape(tag, attributes, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  function edgeShape(points, kind) {
    if (kind === "line") return shape("g", { class: "nxl-line" }, shape("path", { d: `M${points.join("L")}` }));
    const [[x, y], [x0, y0]] = [points.at(-1), points.at(-2)];
    const transform = `translate(${x} ${y}) rotate(${(Math.atan2(y - y0, x - x0) * 180) / Math.PI})`;
    const shaft = points.slice(0, Math.max(points.length - 3, 2));
    return shape("g", { class: `nxl-${kind}` },
      shape("path", { d: `M${shaft.join("L")}` }),
      shape("polygon", { points: "0,0 -12,-5 -12,5", transform }));
  }

  /** Bring one game's markup to life. */
  function start(root) {
    root.dataset.started = "true";
    const table = JSON.parse(root.dataset.table);
    const { names } = table;
    const find = (name) => root.querySelector(`.nxl-${name}`);
    // An untrusted notebook drops every script, and so shows a note and no dead controls.
    find("stopped").outerHTML = find("markup").textContent;
    const [board, hints, opponent] = ["board", "hints", "opponent"].map(find);
    const svg = board.querySelector("svg");
    const random = table.seed === null ? Math.random : generator(table.seed);
    const plays = {}; // one for each opponent, so that a visit to another forgets nothing
    let play, routes;

    const buttons = names.map((name, v) => {
      const button = document.createElement("button");
      button.type = "button";
      button.className = "nxl-node";
      button.append(name, document.createElement("small"));
      button.addEventListener("click", () => {
        if (!play.moveOf(v)) return;
        play.intervene(v);
        show(true);
      });
      board.append(button);
      return button;
    });

    function showNodes() {
      buttons.forEach((button, v) => {
        const move = play.moveOf(v);
        const isTarget = play.steps.some((step) => step.v === v);
        const isHinted = move && hints.checked;
        const lines = table.edges.filter(([a, b], e) => (a === v || b === v) && isOpen(e));
        const others = lines.map(([a, b]) => names[a === v ? b : a]).join(", ");
        let label = `${names[v]}: ${move ? `undirected edges to ${others}` : "all edges known"}`;
        if (isHinted) label += `. Orients ${move[1]} at worst, ${move[2]} on average`;
        button.setAttribute("aria-label", label);
        button.setAttribute("aria-disabled", !move);
        button.classList.toggle("nxl-target", isTarget);
        button.lastChild.textContent = isHinted ? `${move[1]} | ${move[2].toFixed(1)}` : "";
      });
    }

    const arrowOn = (e) => play.steps.flatMap((s) => s.arrows).find((a) => a >> 1 === e);
    const isOpen = (e) => table.edges[e][2] && arrowOn(e) === undefined;

    function showEdges(isFresh) {
      const last = play.steps.at(-1);
      svg.classList.toggle("nxl-fresh", isFresh);
      svg.replaceChildren(...routes.map((points, e) => {
        if (isOpen(e)) return edgeShape(points, "line");
        const arrow = arrowOn(e) ?? 2 * e;
        let kind = "arrow";
        if (last?.arrows.includes(arrow)) kind = play.ends(arrow).includes(last.v) ? "cut" : "implied";
        return edgeShape(arrow & 1 ? [...points].reverse() : points, kind);
      }));
    }

    function report({ v, arrows }) {
      const spell = (some) => some.map((a) => play.ends(a).map((u) => names[u]).join(" → ")).join(", ");
      const cut = arrows.filter((arrow) => play.ends(arrow).includes(v));
      const implied = arrows.filter((arrow) => !cut.includes(arrow));
      const item = document.createElement("li");
      item.textContent = `${names[v]} shows ${spell(cut)}.`;
      if (implied.length) item.textContent += ` Meek's rules add ${spell(implied)} (dashed when new).`;
      return item;
    }

    function showWords() {
      const { steps, parts, par, spent } = play;
      const last = steps.at(-1);
      let words = `${plural(play.dags(), "DAG")} left.`;
      if (!parts.length) {
        words += ` You found it in ${plural(spent, "experiment")}.`;
        words += ` Par is ${par}, which is what the best strategy needs in the worst case.`;
        if (spent < par) words += " Luck was on your side; now try the adversary.";
      } else if (last) {
        words += ` The experiment on ${names[last.v]} oriented ${plural(last.arrows.length, "edge")}.`;
      }
      if (parts.length && spent) words += ` You have used ${plural(spent, "experiment")}.`;
      if (spent > steps.length) words += ` The count includes ${spent - steps.length} whose result you saw earlier.`;
      find("status").textContent = words;
      find("log").replaceChildren(...steps.map(report));
      find("undo").setAttribute("aria-disabled", !last);
      find("note").textContent = [
        table.truth && opponent.value === "random" && "The hidden DAG is now a random one, and need not be the true DAG.",
        hints.checked && "Under each node: the edges that it would orient, at worst | on average.",
        opponent.value === "adversary" && "The adversary picks each result so as to make the game last.",
      ].filter(Boolean).join(" ");
    }

    function arrange() {
      board.style.zoom = 1;
      const room = find("scroll").clientWidth;
      const boxes = buttons.map((b) => ({ w: b.offsetWidth / 2, h: b.offsetHeight / 2 }));
      place(table.xy, boxes, room);
      routes = table.edges.map(([u, v]) => route(boxes, u, v));
      // A curve may swing out past the boxes, and the board has to hold it too.
      const corners = boxes.flatMap(({ x, y, w, h }) => [[x - w, y - h], [x + w, y + h]]);
      const [left, width] = extent([corners, ...routes], 0);
      const [top, height] = extent([corners, ...routes], 1);
      routes = routes.map((points) => points.map(([x, y]) => [x - left, y - top]));
      boxes.forEach(({ x, y }, v) => Object.assign(buttons[v].style, { left: `${x - left}px`, top: `${y - top}px` }));
      const zoom = Math.min(1, Math.max(room / width, LEAST_ZOOM));
      Object.assign(board.style, { width: `${Math.floor(width)}px`, height: `${height}px`, zoom });
      find("cue").hidden = LEAST_ZOOM * width <= room;
      showEdges(false);
    }

    function show(isFresh = false) {
      showNodes();
      showWords();
      if (routes) showEdges(isFresh);
    }

    function resume() {
      play = plays[opponent.value] ??= new Play(table, opponent.value, random);
      show();
    }

    function newGame() {
      if (opponent.value === "truth" && !play.parts.length) opponent.value = "random"; // it is no secret now
      if (opponent.value === "truth") play.steps = []; // the same DAG, so the count goes on
      else delete plays[opponent.value];
      resume();
    }

    if (!table.truth) opponent.querySelector("[value=truth]").remove();
    opponent.addEventListener("change", resume);
    find("new").addEventListener("click", newGame);
    find("undo").addEventListener("click", () => {
      play.steps.pop();
      show();
    });
    hints.addEventListener("change", () => {
      show();
      arrange();
    });
    resume();
    arrange();
    let width = root.clientWidth;
    new ResizeObserver(() => {
      if (width === root.clientWidth) return;
      width = root.clientWidth;
      requestAnimationFrame(arrange);
    }).observe(root);
  }

  // Each game brings a copy of this script, and none of them needs a name or an id.
  document.querySelectorAll(".nxl-game:not([data-started])").forEach(start);
})();
