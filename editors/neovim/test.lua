-- Run by `cargo xtask editors`, in a copy of fixtures/library.
vim.o.swapfile = false
vim.lsp.enable('thermos')

local function wait(what, condition)
  assert(vim.wait(120000, condition, 20), 'timed out waiting for ' .. what)
end

local function file_name()
  return vim.fs.basename(vim.api.nvim_buf_get_name(0))
end

local function go_to(text)
  wait('the server', function() return #vim.lsp.get_clients({ bufnr = 0 }) == 1 end)
  vim.api.nvim_win_set_cursor(0, { 1, 0 })
  assert(vim.fn.search(text) > 0, text .. ' is not in ' .. file_name())
end

local function jump(text, file, line)
  local from = vim.api.nvim_get_current_line
  go_to(text)
  local before = from()
  vim.lsp.buf.definition()
  wait(file, function() return file_name() == file and from() ~= before end)
  assert(from():find(line, 1, true), 'landed on ' .. from())
end

vim.cmd.edit('src/library/Main.java')
jump('add("Emma"', 'Shelf.java', 'public void add(String title')

go_to('add(Book book)')
local references
vim.lsp.buf.references({ includeDeclaration = false }, { on_list = function(list) references = list.items end })
wait('references', function() return references ~= nil end)
assert(#references == 2 and references[1].text:find('shelf::add'), vim.inspect(references))

jump('filter(', 'Stream.java', 'Stream<T> filter(Predicate')
jump('Predicate<? super T> predicate);', 'Predicate.java', 'public interface Predicate')
assert(#vim.lsp.get_clients() == 1, 'a second server was started for the JDK')

vim.cmd.edit('src/library/Main.java')
go_to('Catalogue catalogue')
vim.lsp.buf.rename('Index')
wait('the rename', function() return vim.uv.fs_stat('src/library/Index.java') ~= nil end)
vim.cmd('silent wall')
assert(vim.fn.readblob('src/library/Shelf.java'):find('implements Index'))
assert(vim.fn.readblob('src/library/Index.java'):find('interface Index'))
