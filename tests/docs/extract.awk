# Turns the ```cpp blocks of Markdown pages into one program. A block is the body of a function,
# unless it has a main. A line that ends in one of these comments is a claim, and is checked:
#
#   expression;  // => the text that it prints as
#   statement;   // throws: the message
#
# A block that matches the variable `without` is left out.

BEGIN { print "#include \"docs/claims.hpp\"" }

/^```cpp$/ { inside = 1; body = "#line " FNR + 1 " \"" FILENAME "\"\n"; next }

inside && /^```$/ {
  inside = 0
  if (without != "" && body ~ without) next
  if (body !~ /int main\(/) body = "void run() {\n" body "}\n"
  sub(/int main\(/, "void run(", body)
  snippets = snippets "namespace snippet" ++count " {\n" body "}\n"
  next
}

inside && /^#include/ { if (without == "" || $0 !~ without) print; body = body "\n"; next }

inside {
  line = $0
  if (match(line, /; +\/\/ (=>|throws:) /)) {
    macro = line ~ /\/\/ =>/ ? "PRINTS" : "THROWS"
    line = macro "(R\"claim(" substr(line, RSTART + RLENGTH) ")claim\", " substr(line, 1, RSTART - 1) ");"
  }
  body = body line "\n"
}

END {
  print snippets "#line 1 \"main\"\nint main() {"
  for (i = 1; i <= count; i++) print "  snippet" i "::run();"
  print "  return verdict();\n}"
}
