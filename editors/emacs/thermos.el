;;; thermos.el --- Use Thermos for Java in Eglot  -*- lexical-binding: t -*-

;;; Commentary:
;; Load this file, then run `M-x eglot' in a Java buffer.

;;; Code:

(defvar eglot-server-programs)

(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '((java-mode java-ts-mode) "thermos" "lsp")))

(provide 'thermos)
;;; thermos.el ends here
