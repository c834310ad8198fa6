;;; test.el --- Run by `cargo xtask editors', in a copy of fixtures/library  -*- lexical-binding: t -*-

(package-initialize)
(require 'eglot)
;; A debug build takes a while to read the JDK.
(setq jsonrpc-default-request-timeout 120)

(find-file "src/library/Main.java")
(let ((eglot-sync-connect t))
  (apply #'eglot (eglot--guess-contact)))
(search-forward "shelf.ad")
(xref-find-definitions "add")
(with-current-buffer (get-buffer "Shelf.java")
  (unless (looking-at-p "add(String title")
    (error "Landed on %s" (thing-at-point 'line))))
