-- With this folder on 'runtimepath', `vim.lsp.enable('thermos')` starts Thermos for Java files.

---@type vim.lsp.Config
return {
  cmd = { 'thermos', 'lsp' },
  filetypes = { 'java' },
  -- The repository comes first, so that one server sees all modules.
  root_markers = { '.git', 'thermos.toml', 'settings.gradle', 'settings.gradle.kts', 'pom.xml', 'build.gradle', 'build.gradle.kts' },
  -- A library's source lies in the cache, outside every root; the running server knows it.
  ---@param client vim.lsp.Client
  ---@param config vim.lsp.ClientConfig
  ---@return boolean
  reuse_client = function(client, config)
    return client.name == config.name and not client:is_stopped() and (config.root_dir == nil or client.root_dir == config.root_dir)
  end,
}
