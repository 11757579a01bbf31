#pragma once

#include <string>
#include <string_view>

#include "suite/test_run.hpp"

namespace glint {

/// The XML of Ant's JUnit task, as Jenkins, GitLab and others read it.
std::string junit_xml(const TestRun& run);

/// One page that needs no other file. The run must have kept its pictures. `images` is kept in the page's
/// head, after report_images_mark and up to a quote.
std::string html_report(const TestRun& run, std::string_view images);
inline constexpr std::string_view report_images_mark = R"(<meta name="glint-images" content=")";

/// Any bytes as the text of an element or a quoted attribute, in XML or HTML.
std::string escape_markup(std::string_view text);

std::string encode_base64(std::string_view bytes);

}  // namespace glint
