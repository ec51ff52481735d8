-- Drives the server from Neovim's own client, and prints what it saw as JSON.
local function session()
  local seen = {}
  local id = vim.lsp.start_client({
    cmd = { vim.env.NODE, vim.env.CLI, "lsp", "--stdio" },
    root_dir = vim.fn.getcwd(),
    flags = { debounce_text_changes = 0 },
  })
  vim.cmd("set hidden | edit main.ori")
  local buffer = vim.api.nvim_get_current_buf()
  vim.lsp.buf_attach_client(buffer, id)

  local function wait_for_diagnostics(count)
    assert(vim.wait(60000, function() return #vim.diagnostic.get(buffer) == count end, 20), "no diagnostics came")
    return vim.diagnostic.get(buffer)[1]
  end
  local function ask(method, line, word, more)
    local text = vim.api.nvim_buf_get_lines(buffer, line - 1, line, true)[1]
    vim.api.nvim_win_set_cursor(0, { line, select(2, text:find(word, 1, true)) - 1 })
    local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), more or {})
    local answer = vim.lsp.buf_request_sync(buffer, "textDocument/" .. method, params, 60000)[id]
    return assert(answer.result, vim.inspect(answer))
  end

  local fault = wait_for_diagnostics(1)
  seen.fault = vim.api.nvim_buf_get_lines(buffer, fault.lnum, fault.lnum + 1, true)[1]:sub(fault.col + 1, fault.end_col)
  local here = { start = { line = fault.lnum, character = 0 }, ["end"] = { line = fault.lnum + 1, character = 0 } }
  local fix = ask("codeAction", 4, "bg", { range = here, context = { diagnostics = {} } })[1]
  vim.lsp.util.apply_workspace_edit(fix.edit, "utf-16")
  wait_for_diagnostics(0)

  seen.hover = ask("hover", 4, "big").contents.value
  seen.definition = vim.fn.fnamemodify(vim.uri_to_fname(ask("definition", 3, "Box")[1].uri), ":t")
  seen.completion = vim.tbl_map(function(item) return item.label end, ask("completion", 4, "big.w"))
  vim.lsp.util.apply_workspace_edit(ask("rename", 4, "width", { newName = "span" }), "utf-16")
  vim.lsp.util.apply_text_edits(ask("formatting", 1, "use", { options = { tabSize = 4, insertSpaces = true } }), buffer, "utf-16")
  vim.cmd("silent wall")
  return seen
end

local ok, result = pcall(session)
io.stdout:write(vim.fn.json_encode(ok and result or { failure = result }))
vim.cmd("qall!")
