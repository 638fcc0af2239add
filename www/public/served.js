/* global document, location */

// A browser loads no module and no worker for a page that was opened as a file. It does load this.
if (location.protocol === "file:") {
  document.body.innerHTML = `<main class="page narrow">
    <div class="intro">
      <h1>This page has to be served</h1>
      <p>A browser does not run the prover from a file. In this page's folder, run one of these.</p>
    </div>
    <div class="card snippet"><pre>fastlec serve --page .\npython3 -m http.server --bind 127.0.0.1</pre></div>
    <p>Then open the address that it prints.</p>
  </main>`;
}
