// The page holds the facts and pictures; report.js adds the wipe, the zoom and the pixel readout.
#include <fmt/core.h>

#include <algorithm>

#include "compare/comparison.hpp"
#include "suite/report_assets.hpp"
#include "suite/test_reports.hpp"

namespace glint {
namespace {

constexpr std::string_view report_page = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>glint: {0}</title>
{4}{5}">
<style>{1}</style>
</head>
<body>
<h1>glint: {0}</h1>
{2}<script>{3}</script>
</body>
</html>
)";

std::string report_figure(std::string_view kind, std::string_view caption, const std::string& png) {
  if (png.empty()) return "";
  return fmt::format(R"(<figure class="{0}"><figcaption>{1}</figcaption><div class="pane">)"
                     R"(<img alt="{1}" src="data:image/png;base64,{2}"></div></figure>)"
                     "\n",
                     kind, caption, encode_base64(png));
}

std::string report_facts(const TestResult& result) {
  std::vector<MetricText> facts;
  if (result.metrics) facts = describe_metrics(*result.metrics);
  facts.push_back({"reference", result.test.reference.string()});
  std::string html;
  for (const std::string& reason : result.reasons)
    html += "<p class=\"reason\">" + escape_markup(reason) + "</p>\n";
  html += "<dl>";
  for (const MetricText& fact : facts) {
    html += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", fact.label, escape_markup(fact.value));
  }
  return html + "</dl>\n";
}

std::string report_section(const TestResult& result, std::size_t number, bool open) {
  const bool has_worst = result.metrics && result.metrics->max_diff > 0;
  const std::string worst = has_worst ? fmt::format(R"( data-x="{}" data-y="{}")", result.metrics->max_diff_x,
                                                    result.metrics->max_diff_y)
                                      : "";
  const std::string figures =
      report_figure("reference", result.outcome == TestOutcome::updated ? "Old reference" : "Reference",
                    result.reference_png) +
      report_figure("result", "Result", result.result_png) +
      report_figure("heat", "Heat map", result.heat_map_png);
  return fmt::format(
      "<details id=\"test-{7}\" class=\"{0}\"{1}{2}>\n"
      "<summary><span class=\"outcome\">{0}</span> <span class=\"name\">{3}</span> "
      "<span class=\"time\">{4:.2f} s</span></summary>\n"
      "{5}<div class=\"figures\">\n{6}</div>\n</details>\n",
      outcome_name(result.outcome), open ? " open" : "", worst, escape_markup(result.test.name()),
      result.seconds, report_facts(result), figures, number);
}

/// `results` has those that went wrong first.
std::string report_index(const std::vector<const TestResult*>& results) {
  std::string items;
  for (std::size_t i = 0; i < results.size() && results[i]->went_wrong(); ++i) {
    const std::vector<std::string>& reasons = results[i]->reasons;
    items +=
        fmt::format("<li><a href=\"#test-{}\">{}</a>: {}</li>\n", i, escape_markup(results[i]->test.name()),
                    escape_markup(reasons.empty() ? "" : reasons.back()));
  }
  return items.empty() ? "" : "<ol>\n" + items + "</ol>\n";
}

}  // namespace

std::string html_report(const TestRun& run, std::string_view images) {
  // A browser decodes only what is open, and a change to a shared material can fail hundreds of scenes.
  constexpr std::size_t most_open = 20;
  std::vector<const TestResult*> results;
  results.reserve(run.results.size());
  for (const TestResult& result : run.results) results.push_back(&result);
  std::ranges::stable_sort(results, {}, &TestResult::outcome);

  std::string body = report_index(results);
  for (std::size_t i = 0; i < results.size(); ++i) {
    body += report_section(*results[i], i, i < most_open && results[i]->outcome != TestOutcome::passed);
  }
  if (!run.orphans.empty()) {
    body += "<h2>References without a scene</h2>\n<ul>\n";
    for (const auto& orphan : run.orphans) body += "<li>" + escape_markup(orphan.string()) + "</li>\n";
    body += "</ul>\n";
  }
  return fmt::format(report_page, run.summary(), report_style, body, report_script, report_images_mark,
                     images);
}

}  // namespace glint
