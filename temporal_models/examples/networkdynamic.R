# Between R's networkDynamic objects and the folders that temporal-models reads and writes.
#
#   temporal-models convert contacts.gexf net --to networkdynamic
#
#   source("networkdynamic.R")
#   nd <- read_network_folder("net")
#   write_network_folder(nd, "back")
#
#   temporal-models convert back contacts.graphml

library(networkDynamic)

# The network in a folder, or in an edge table alone. An attribute that changes is a dynamic attribute, and any other
# an ordinary one. The network attribute "tm.settings" keeps network.json for the way back.
read_network_folder <- function(path) .tm$read_network(path)

# Writes a network, dynamic or not, as edges.csv, vertices.csv and network.json in a folder.
write_network_folder <- function(nd, folder) .tm$write_network(nd, folder)

.tm <- new.env()
local(envir = .tm, {
  FIELDS <- c("vertex.names", "vertex.label", "edge.name", "edge.label", "edge.kind", "edge.direction")
  FLAGS <- c(onset = "onset.censored", terminus = "terminus.censored")
  STANDARD <- c("onset", "terminus", "vertex.id", "tail", "head", "duration", "edge.id", FLAGS)
  SPACE <- "[\\x09-\\x0d\\x1c-\\x20\u0085\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]"
  FORMULA_OR_PADDED <- paste0("^[=+@-]|^", SPACE, "|", SPACE, "\\z")

  # ---- Text ----

  as_utf8 <- function(text) {
    is_unmarked <- Encoding(text) %in% c("unknown", "bytes") & validUTF8(text)
    if (any(is_unmarked)) Encoding(text)[is_unmarked] <- "UTF-8"
    enc2utf8(text)
  }

  # The matches of a pattern in a file. read.csv would not tell the text "007" from a number, and changes line breaks.
  tokens_in <- function(path, pattern) {
    if (!file.exists(path)) stop("there is no file ", path, call. = FALSE)
    text <- sub("(?<!\n)\\z", "\n", readChar(path, file.size(path), useBytes = TRUE), perl = TRUE, useBytes = TRUE)
    as_utf8(regmatches(text, gregexpr(pattern, text, perl = TRUE, useBytes = TRUE))[[1]])
  }

  # A text that `is_unsafe` stands between apostrophes.
  guard <- function(text, is_unsafe) {
    at <- !is.na(text) & is_unsafe(gsub("^'+|'+$", "", text))
    replace(text, at, paste0("'", text[at], "'"))
  }
  unguard <- function(text, is_unsafe) {
    at <- grepl("^'.*'$", text) & is_unsafe(gsub("^'+|'+$", "", text))
    replace(text, at, substring(text[at], 2, nchar(text[at]) - 1))
  }
  unsafe_cell <- function(text) text %in% c("", "NA") | grepl(FORMULA_OR_PADDED, text, perl = TRUE)
  unsafe_heading <- function(text) unsafe_cell(text) | tolower(text) %in% c(STANDARD, FIELDS)
  unsafe_in_r <- function(text) text %in% c("", "na", "active", FIELDS) | endsWith(text, ".active")

  quoted <- function(text) ifelse(is.na(text), "NA", paste0('"', gsub('"', '""', text), '"'))

  # The shortest spelling that is read as the same number.
  spell_numbers <- function(numbers) {
    text <- sprintf("%.15g", numbers)
    for (format in c("%.16g", "%.17g")) {
      at <- which(is.finite(numbers))
      at <- at[as.numeric(text[at]) != numbers[at]]
      text[at] <- sprintf(format, numbers[at])
    }
    text
  }

  exact_numbers <- function(cells, what) {
    numbers <- as.numeric(replace(cells, cells %in% c("NA", ""), NA))
    digits <- function(text) gsub("^0+|0+$", "", gsub("[eE].*|[^0-9]", "", text))
    long <- which(nchar(cells) > 15)
    rounded <- long[digits(cells[long]) != digits(spell_numbers(numbers[long]))]
    if (length(rounded)) warning("R's numbers round ", what, ", such as ", cells[rounded[1]], call. = FALSE)
    numbers
  }

  # ---- network.json ----
  # An object is a named list and an array a list. Keys and other values stay JSON text, so they go back unchanged.

  read_json <- function(path) {
    tokens <- tokens_in(path, '"(?:[^"\\\\]++|\\\\.)*+"|[][{}]|[^][{}",:\\s]+')
    at <- 0
    take <- function() tokens[[at <<- at + 1]]
    value <- function() {
      first <- take()
      if (!first %in% c("{", "[")) return(first)
      items <- list()
      keys <- if (first == "{") character()
      while (!tokens[[at + 1]] %in% c("}", "]")) {
        if (first == "{") keys <- c(keys, take())
        items[[length(items) + 1]] <- value()
      }
      take()
      setNames(items, keys)
    }
    value()
  }

  json_text <- function(value) {
    if (!is.list(value)) return(value)
    items <- vapply(value, json_text, "")
    if (is.null(names(value))) return(paste0("[", paste(items, collapse = ", "), "]"))
    paste0("{", paste(names(value), items, sep = ": ", collapse = ", "), "}")
  }

  json_string <- function(text) {
    codes <- utf8ToInt(as_utf8(text))
    letters <- intToUtf8(codes, multiple = TRUE)
    letters[codes < 32] <- sprintf("\\u%04x", codes[codes < 32])
    letters[codes %in% 8:13] <- c("\\b", "\\t", "\\n", "\\u000b", "\\f", "\\r")[codes[codes %in% 8:13] - 7]
    letters[codes %in% c(34, 92)] <- paste0("\\", letters[codes %in% c(34, 92)])
    paste0('"', paste(letters, collapse = ""), '"')
  }

  # The type that network.json states for a column, or "".
  stated_type <- function(settings, table, name) {
    for (column in settings[['"columns"']]) {
      if (column[[1]] == json_string(table) && column[[2]] == json_string(name)) return(gsub('"', "", column[[3]]))
    }
    ""
  }
  type_entry <- function(table, name, type) lapply(c(table, name, type), json_string)

  # ---- Spells ----

  # The union of spells as a sorted matrix. A point at the end of an interval stays a row, since it closes that end.
  unite <- function(spells) {
    if (nrow(spells) < 2) return(spells)
    spells <- spells[order(spells[, 1], -spells[, 2]), , drop = FALSE]
    last <- nrow(spells)
    reach <- cummax(spells[, 2])
    onset <- spells[-1, 1]
    closes <- onset == reach[-last] & onset == spells[-1, 2] & onset != spells[-last, 1]
    starts <- which(c(TRUE, onset > reach[-last] | closes))
    cbind(spells[starts, 1], reach[c(starts[-1] - 1, last)])
  }

  # The values and spells of a dynamic attribute, as networkDynamic stores them, or NA if it has no value.
  timed_values <- function(values, spells) {
    distinct <- unique(values[!is.na(values) | is.nan(values)])
    if (!length(distinct)) return(NA)
    held <- lapply(split(seq_along(values), match(values, distinct)), function(at) unite(spells[at, , drop = FALSE]))
    spells <- do.call(rbind, held)
    sorted <- order(spells[, 1], spells[, 2])
    list(as.list(rep(distinct, vapply(held, nrow, 1L))[sorted]), spells[sorted, , drop = FALSE])
  }

  # The row of a dynamic attribute's spells that holds in each piece of time, or NA. A point wins over an interval.
  row_during <- function(spells, pieces) {
    intervals <- which(spells[, 1] < spells[, 2])
    intervals <- intervals[order(spells[intervals, 1])]
    row <- c(NA, intervals)[findInterval(pieces[, 1], spells[intervals, 1]) + 1]
    is_never <- pieces[, 1] == Inf
    row[which(spells[row, 2] <= pieces[, 1] & !is_never)] <- NA
    row[which(is_never & (spells[row, 1] > -Inf | spells[row, 2] < Inf))] <- NA
    point <- match(pieces[, 1], ifelse(spells[, 1] == spells[, 2], spells[, 1], NA))
    ifelse(pieces[, 1] == pieces[, 2] & !is.na(point), point, row)
  }

  # An element's spells, cut wherever one of its dynamic attributes changes.
  cut_spells <- function(spells, timed) {
    changes <- do.call(rbind, c(list(matrix(0, 0, 2)), lapply(unname(timed), `[[`, 2)))
    if (!nrow(changes)) return(spells)
    points <- unique(changes[changes[, 1] == changes[, 2], 1])
    times <- sort(unique(c(changes)))
    do.call(rbind, lapply(seq_len(nrow(spells)), function(row) {
      bounds <- c(spells[row, 1], times[times > spells[row, 1] & times < spells[row, 2]], spells[row, 2])
      inside <- points[points >= spells[row, 1] & points < spells[row, 2]]
      cbind(c(bounds[-length(bounds)], inside), c(bounds[-1], inside))
    }))
  }

  # ---- Reading ----

  # The cells of each column as they are written, quotes included.
  read_table <- function(path) {
    cells <- tokens_in(path, '(?:(?:"[^"]*+")++|[^,\r\n"]*+)(?:,|\r?\n)')
    width <- match(TRUE, endsWith(cells, "\n"))
    if (!identical(endsWith(cells, "\n"), seq_along(cells) %% width == 0)) {
      stop(path, " has rows of different lengths", call. = FALSE)
    }
    cells <- matrix(sub("(?:,|\r?\n)\\z", "", cells, perl = TRUE), nrow = width)
    columns <- setNames(lapply(seq_len(width), function(at) cells[at, -1]), unquoted(cells[, 1]))
    if (!all(c("onset", "terminus") %in% names(columns))) stop(path, " is not a table of spells", call. = FALSE)
    columns[names(columns) != ""]
  }

  unquoted <- function(cells) gsub('""', '"', gsub('^"|"$', "", cells))
  texts <- function(cells) replace(unguard(unquoted(cells), unsafe_cell), cells %in% c("NA", ""), NA)

  cell_type <- function(cells) {
    cells <- cells[!cells %in% c("NA", "")]
    if (all(cells %in% c("TRUE", "FALSE"))) return("boolean")
    if (all(grepl("^-?[0-9]+$", cells))) return("long")
    if (all(grepl("^-?(Inf|NaN|[0-9.]+(e[+-]?[0-9]+)?)$", cells))) "double" else "string"
  }

  typed_values <- function(cells, type, name) {
    if (type == "boolean") return(as.logical(cells))
    if (type == "double") return(as.numeric(replace(cells, cells == "NA", NA)))
    if (type != "long") return(texts(cells))
    numbers <- exact_numbers(cells, paste("values of", name))
    if (all(abs(numbers) <= .Machine$integer.max, na.rm = TRUE)) as.integer(numbers) else numbers
  }

  # For each attribute in R its value on each element, and the type of each column. `rows` has each element's rows.
  read_attributes <- function(columns, rows, table, settings) {
    spells <- cbind(exact_numbers(columns[["onset"]], "times"), exact_numbers(columns[["terminus"]], "times"))
    if (anyNA(spells) || any(spells[, 1] > spells[, 2])) stop("a spell lacks a time or runs backward", call. = FALSE)
    first <- vapply(rows, `[`, 1L, 1)
    found <- list(active = lapply(rows, function(at) unite(spells[at, , drop = FALSE])))
    for (name in intersect(names(columns), FIELDS)) found[[name]] <- as.list(texts(columns[[name]][first]))
    for (side in 1:2) { # a flag says something only on a finite end
      is_set <- columns[[FLAGS[side]]] == "TRUE" & is.finite(spells[, side])
      if (any(is_set)) columns[[guard(FLAGS[[side]], unsafe_heading)]] <- ifelse(is_set, "TRUE", "NA")
    }
    spells[spells[, 1] == Inf, 1] <- -Inf # the values of what is never active have no time of their own
    types <- list()
    for (at in which(!names(columns) %in% c(STANDARD, FIELDS))) {
      name <- unguard(names(columns)[at], unsafe_heading)
      type <- stated_type(settings, table, name)
      if (type == "") type <- cell_type(columns[[at]])
      types <- c(types, list(type_entry(table, name, type)))
      values <- typed_values(columns[[at]], type, name)
      changes <- any(columns[[at]][unlist(rows)] != rep(columns[[at]][first], lengths(rows)))
      timed <- function(own) timed_values(values[own], spells[own, , drop = FALSE])
      name <- paste0(guard(name, unsafe_in_r), if (changes) ".active")
      found <- c(found, setNames(list(if (changes) lapply(rows, timed) else as.list(values[first])), name))
    }
    list(values = found, types = types)
  }

  # The vertex table with a name in each row, and a row for each unlisted id: never active, or with no table always.
  with_vertices <- function(table, unlisted) {
    added <- list(onset = if (is.null(table)) "-Inf" else "Inf", terminus = "Inf", vertex.id = spell_numbers(unlisted))
    table <- as.list(table)
    if (is.null(table[["vertex.names"]])) table[["vertex.names"]] <- spell_numbers(as.numeric(table[["vertex.id"]]))
    added[["vertex.names"]] <- added[["vertex.id"]]
    for (name in union(names(table), names(added))) {
      table[[name]] <- c(table[[name]], rep_len(if (name %in% names(added)) added[[name]] else "NA", length(unlisted)))
    }
    table
  }

  read_network <- function(path) {
    is_folder <- dir.exists(path)
    has <- function(name) is_folder && file.exists(file.path(path, name))
    settings <- if (has("network.json")) read_json(file.path(path, "network.json")) else list()
    edges <- read_table(if (is_folder) file.path(path, "edges.csv") else path)
    ends <- cbind(as.numeric(edges[["tail"]]), as.numeric(edges[["head"]]))
    vertices <- if (has("vertices.csv")) read_table(file.path(path, "vertices.csv"))
    ids <- sort(unique(c(as.numeric(vertices[["vertex.id"]]), ends)))
    vertices <- with_vertices(vertices, setdiff(ids, as.numeric(vertices[["vertex.id"]])))
    keys <- if (is.null(edges[["edge.id"]])) paste(ends[, 1], ends[, 2]) else edges[["edge.id"]]
    if (is.null(edges[["edge.name"]]) && !identical(unique(keys), as.character(seq_along(unique(keys))))) {
      edges[["edge.name"]] <- edges[["edge.id"]]
    }
    rows_by <- function(keys, levels) unname(split(seq_along(keys), match(keys, levels)))
    of_vertices <- read_attributes(vertices, rows_by(as.numeric(vertices[["vertex.id"]]), ids), "node", settings)
    of_edges <- read_attributes(edges, rows_by(keys, unique(keys)), "edge", settings)

    is_undirected <- unlist(of_edges$values[["edge.direction"]]) == "undirected"
    if (!length(is_undirected)) is_undirected <- identical(settings[['"graph"']][['"direction"']], '"undirected"')
    directed <- !all(is_undirected)
    if (directed && any(is_undirected)) {
      warning("R has no mixed directions, so each undirected edge is one arc; see edge.direction", call. = FALSE)
    }
    tail <- match(ends[!duplicated(keys), 1], ids)
    head <- match(ends[!duplicated(keys), 2], ids)
    pairs <- if (directed) paste(tail, head) else paste(pmin(tail, head), pmax(tail, head))
    nd <- network.initialize(length(ids), directed, loops = any(tail == head), multiple = anyDuplicated(pairs) > 0)
    if (length(tail)) nd <- add.edges(nd, as.list(tail), as.list(head))
    for (at in seq_along(of_vertices$values)[length(ids) > 0]) {
      nd <- set.vertex.attribute(nd, names(of_vertices$values)[at], of_vertices$values[[at]])
    }
    for (at in seq_along(of_edges$values)[length(tail) > 0]) {
      nd <- set.edge.attribute(nd, names(of_edges$values)[at], of_edges$values[[at]])
    }
    settings[['"columns"']] <- c(of_vertices$types, of_edges$types)
    as.networkDynamic(set.network.attribute(nd, "tm.settings", settings))
  }

  # ---- Writing ----

  is_absent <- function(x) is.null(x) || (is.atomic(x) && length(x) == 1 && is.na(x) && !is.nan(x))
  unclassed <- function(x) if (is.object(x) && is.atomic(x)) as.character(x) else x # factors and dates become text
  as_text <- function(x) if (is_absent(x)) NA else if (is.numeric(x)) spell_numbers(x) else as.character(x)

  json_value <- function(value, name) {
    value <- unclassed(value)
    if (is_absent(value)) return("null")
    if (is.list(value) || (is.atomic(value) && length(value) != 1)) {
      items <- lapply(value, json_value, name)
      return(json_text(setNames(items, if (!is.null(names(value))) vapply(names(value), json_string, ""))))
    }
    if (is.character(value)) return(json_string(value))
    if (is.logical(value)) return(tolower(value))
    if (is.numeric(value) && is.finite(value)) return(spell_numbers(value))
    stop("the attribute ", name, " has a value that cannot be written; delete or change it", call. = FALSE)
  }

  # The cells and the type of a column, from the list of its values. `earlier` is the type that it was read with.
  write_column <- function(values, earlier, name) {
    cells <- rep("NA", length(values))
    at <- !vapply(values, is_absent, NA)
    values <- lapply(values[at], unclassed)
    all_are <- function(test) all(lengths(values) == 1) && all(vapply(values, test, NA))
    flat <- unlist(values)
    if (all_are(is.logical)) {
      type <- "boolean"
      cells[at] <- as.character(flat)
    } else if (all_are(is.numeric)) {
      is_whole <- is.integer(flat) || (earlier == "long" && all(is.finite(flat) & flat == round(flat)))
      type <- if (is_whole) "long" else "double"
      cells[at] <- if (is_whole) sprintf("%.0f", as.numeric(flat)) else spell_numbers(flat)
    } else {
      is_text <- all_are(is.character)
      type <- if (is_text && earlier != "json") "string" else "json"
      cells[at] <- quoted(guard(if (is_text) as_utf8(flat) else vapply(values, json_value, "", name), unsafe_cell))
    }
    list(cells = cells, type = type)
  }

  # The lines of a table and the types of its columns. `elements` has each element's attributes, and `ids` its numbers.
  write_table <- function(elements, ids, table, settings) {
    elements <- lapply(elements, function(element) {
      if (!isTRUE(element[["na"]])) element[["na"]] <- NULL
      setNames(element, as_utf8(as.character(names(element))))
    })
    timed <- lapply(elements, function(element) Filter(is.list, element[endsWith(names(element), ".active")]))
    pieces <- Map(function(element, own) {
      spells <- element[["active"]]
      cut_spells(if (is.matrix(spells)) unite(unname(spells)) else cbind(-Inf, Inf), own)
    }, elements, timed)
    owner <- rep(seq_along(elements), vapply(pieces, nrow, 1L))
    spells <- do.call(rbind, c(list(matrix(0, 0, 2)), pieces))
    columns <- list(onset = spell_numbers(spells[, 1]), terminus = spell_numbers(spells[, 2]))
    columns <- c(columns, lapply(ids, `[`, owner))
    types <- list()
    for (held in unique(sub("\\.active$", "", setdiff(unlist(lapply(elements, names)), "active")))) {
      unwritten <- 0
      values <- do.call(c, unname(Map(function(element, own, cut) {
        dynamic <- own[[paste0(held, ".active")]]
        if (is.null(dynamic)) return(rep(list(element[[held]]), nrow(cut)))
        rows <- row_during(dynamic[[2]], cut)
        unwritten <<- unwritten + length(setdiff(seq_along(dynamic[[1]]), rows))
        as.list(dynamic[[1]])[rows]
      }, elements, timed, pieces)))
      if (unwritten) {
        warning(unwritten, " values of ", held, " are left out, as their owner is inactive then", call. = FALSE)
      }
      if (held %in% grep(if (table == "node") "^vertex" else "^edge", FIELDS, value = TRUE)) {
        columns[[held]] <- write_column(lapply(values, as_text), "", held)$cells
        next
      }
      name <- unguard(held, unsafe_in_r)
      column <- write_column(values, stated_type(settings, table, name), name)
      columns <- c(columns, setNames(list(column$cells), guard(name, unsafe_heading)))
      types <- c(types, list(type_entry(table, name, column$type)))
    }
    header <- paste(quoted(names(columns)), collapse = ",")
    list(lines = c(header, do.call(paste, c(unname(columns), sep = ","))), types = types)
  }

  write_network <- function(nd, folder) {
    if (!is.network(nd) || is.hyper(nd)) stop("the first argument is a network without hyperedges", call. = FALSE)
    usual <- c("n", "mnext", "directed", "hyper", "loops", "multiple", "net.obs.period", "tm.settings")
    others <- setdiff(list.network.attributes(nd), c(usual, if (!is.bipartite(nd)) "bipartite"))
    if (length(others)) warning("these network attributes are left out: ", toString(others), call. = FALSE)
    settings <- as.list(get.network.attribute(nd, "tm.settings"))
    ids <- valid.eids(nd)
    end <- function(side) vapply(nd$mel[ids], function(edge) as.integer(edge[[side]]), 1L)
    vertices <- write_table(nd$val, list(vertex.id = seq_len(network.size(nd))), "node", settings)
    numbers <- list(tail = end("outl"), head = end("inl"), edge.id = ids)
    edges <- write_table(lapply(nd$mel[ids], `[[`, "atl"), numbers, "edge", settings)

    graph <- as.list(settings[['"graph"']])
    is_contradicted <- identical(graph[['"direction"']], '"undirected"') == is.directed(nd)
    if (is_contradicted && !"edge.direction" %in% list.edge.attributes(nd)) {
      graph[['"direction"']] <- if (is.directed(nd)) '"directed"' else '"undirected"'
      settings[['"graph"']] <- graph
    }
    settings[['"columns"']] <- c(list(), vertices$types, edges$types)
    files <- list(vertices.csv = vertices$lines, network.json = json_text(settings), edges.csv = edges$lines)
    dir.create(folder, showWarnings = FALSE)
    for (name in names(files)) writeBin(charToRaw(paste0(files[[name]], "\n", collapse = "")), file.path(folder, name))
    invisible(folder)
  }
})
